// The quick tests that Windows skips. What needs Linux's namespaces skips itself, on macOS too.
module.exports = [
  // The Baota simulator keeps a Linux server's links, owners and modes in real files, and these deploy to it.
  "tests/.*baota",
  "tests/cli/doctor",
  "tests/provider/apply/ownership",
  "tests/provider/plan/(harmless|unknowns)",
  "tests/provider/program/options",
  "tests/resources/rows",
  // Links, and file names that Windows forbids.
  "tests/provider/bundle/",
  // Signals and sh.
  "tests/provider/host/stack-export",
  "tests/sandbox/command",
].map((pattern) => `<rootDir>/${pattern}`);
