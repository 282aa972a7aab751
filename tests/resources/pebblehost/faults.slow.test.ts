import { testDialectsAndFaults } from "../../support/fault-matrix";
import { pebblehost } from "./rows";

testDialectsAndFaults(pebblehost);
