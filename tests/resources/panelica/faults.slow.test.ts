import { testDialectsAndFaults } from "../../support/fault-matrix";
import { panelica } from "./rows";

testDialectsAndFaults(panelica);
