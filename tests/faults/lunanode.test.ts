import { lunanode } from "../rows/lunanode";
import { testDialectsAndFaults } from "../support/fault-matrix";

testDialectsAndFaults(lunanode);
