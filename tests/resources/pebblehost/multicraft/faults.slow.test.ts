import { testDialectsAndFaults } from "../../../support/fault-matrix";
import { multicraft } from "./rows";

testDialectsAndFaults(multicraft);
