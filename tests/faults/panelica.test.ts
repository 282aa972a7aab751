import { panelica } from "../rows/panelica";
import { testDialectsAndFaults } from "../support/fault-matrix";

testDialectsAndFaults(panelica);
