// Starts the long files first, so that no core is left alone with one at the end. Jest's own order needs an earlier run.
const { default: Sequencer } = require("@jest/test-sequencer");

const LONGEST_FIRST = [
  "baota/faults",
  "rows.engine",
  "lunanode/faults",
  "deployment/faults",
  "commands.engine",
  ".engine.",
  ".slow.",
  "/rows.",
  "",
];
const rank = ({ path }) => LONGEST_FIRST.findIndex((part) => path.replaceAll("\\", "/").includes(part));

module.exports = class extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((a, b) => rank(a) - rank(b));
  }
};
