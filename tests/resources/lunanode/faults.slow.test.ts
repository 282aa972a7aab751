import { lunanode } from "./rows";
import { testDialectsAndFaults } from "../../support/fault-matrix";

testDialectsAndFaults(lunanode);
