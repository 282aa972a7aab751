import { panelica } from "./rows";
import { testDialectsAndFaults } from "../../support/fault-matrix";

testDialectsAndFaults(panelica);
