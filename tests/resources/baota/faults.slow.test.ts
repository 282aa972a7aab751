import { testDialectsAndFaults } from "../../support/fault-matrix";
import { baota } from "./rows";

testDialectsAndFaults(baota);
