import { baota } from "./rows";
import { testDialectsAndFaults } from "../../support/fault-matrix";

testDialectsAndFaults(baota);
