import { pebblehost } from "../rows/pebblehost";
import { testDialectsAndFaults } from "../support/fault-matrix";

testDialectsAndFaults(pebblehost);
