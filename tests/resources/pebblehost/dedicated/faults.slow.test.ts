import { testDialectsAndFaults } from "../../../support/fault-matrix";
import { dedicated } from "./rows";

testDialectsAndFaults(dedicated);
