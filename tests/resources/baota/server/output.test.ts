import { operations } from "../../../../provider/http/operation";
import { masked } from "../../../../resources/baota/server/output";

const WP_CONFIG = `<?php
define('DB_HOST', '127.0.0.1');
define('DB_PASSWORD', 'open.sesame.php');
require_once ABSPATH . 'wp-settings.php';\r
require(__DIR__ . "/vendor/autoload.php");
include 'keys.php'; $token = 'swordfish';
`;

test.each([
  [WP_CONFIG, "Parse error in /r/wp-settings.php and /r/vendor/autoload.php, client: 127.0.0.1", undefined],
  [WP_CONFIG, "tried open.sesame.php and swordfish", "tried [secret] and [secret]"],
  ["python3 app.py --auth=hunter22", "/usr/lib/python3.11: hunter22", "/usr/lib/python3.11: [secret]"],
  ["python3", "password python3", "password [secret]"],
])("output keeps the names that explain a failure, and no secret (%#)", (secret, text, shown = text) => {
  const operation = { deadline: Infinity, secrets: [secret], writes: 0, progress() {} };
  expect(operations.run(operation, () => masked(text))).toBe(shown);
});
