import { hostdime } from "../rows/hostdime";
import { testDialectsAndFaults } from "../support/fault-matrix";

testDialectsAndFaults(hostdime);
