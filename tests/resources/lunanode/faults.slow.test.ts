import { testDialectsAndFaults } from "../../support/fault-matrix";
import { lunanode } from "./rows";

testDialectsAndFaults(lunanode);
