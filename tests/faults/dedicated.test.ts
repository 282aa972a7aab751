import { dedicated } from "../rows/dedicated";
import { testDialectsAndFaults } from "../support/fault-matrix";

testDialectsAndFaults(dedicated);
