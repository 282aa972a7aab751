import { baota } from "../rows/baota";
import { testDialectsAndFaults } from "../support/fault-matrix";

testDialectsAndFaults(baota);
