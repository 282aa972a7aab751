import { dedicated } from "./rows";
import { testDialectsAndFaults } from "../../../support/fault-matrix";

testDialectsAndFaults(dedicated);
