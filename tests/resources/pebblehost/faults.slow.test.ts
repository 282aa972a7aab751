import { pebblehost } from "./rows";
import { testDialectsAndFaults } from "../../support/fault-matrix";

testDialectsAndFaults(pebblehost);
