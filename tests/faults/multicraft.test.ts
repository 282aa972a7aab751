import { multicraft } from "../rows/multicraft";
import { testDialectsAndFaults } from "../support/fault-matrix";

testDialectsAndFaults(multicraft);
