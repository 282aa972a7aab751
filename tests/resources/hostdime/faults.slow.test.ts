import { hostdime } from "./rows";
import { testDialectsAndFaults } from "../../support/fault-matrix";

testDialectsAndFaults(hostdime);
