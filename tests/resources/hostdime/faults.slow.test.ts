import { testDialectsAndFaults } from "../../support/fault-matrix";
import { hostdime } from "./rows";

testDialectsAndFaults(hostdime);
