import { multicraft } from "./rows";
import { testDialectsAndFaults } from "../../../support/fault-matrix";

testDialectsAndFaults(multicraft);
