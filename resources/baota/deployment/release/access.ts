// Gives a release's files their owner and modes. The panel's unpacking sets its own: 755 on Baota, and 644 on aaPanel.
import type { Mode } from "../../../../provider/bundle/modes";
import { isPlainPath } from "../../files/paths";
import { script } from "../../server/script";
import type { ServerTask } from "../../server/tasks";
import { shortList } from "../errors";
import type { Target } from "../target";
import type { Index } from "./packing";

/** chmod reads this from left to right, so only folders get the `X` back. */
const USUAL_MODES = "a-x,u=rwX,go=rX";

/** An index of 0.2.0 or earlier has no modes, and a release with commands then relied on every file being executable. */
export function settingAccess({ run }: Target, root: string, modes: Index["modes"]): ServerTask {
  const listed = modes ?? [];
  const pathsOf = (wanted: Mode): string[] => listed.flatMap(([path, mode]) => (mode === wanted ? path : []));
  return {
    script: script("set-access", {
      ROOT: root,
      FILE_MODE: modes ? 644 : 755,
      print_executable: pathsOf("755"),
      print_private: pathsOf("600"),
      print_private_executable: pathsOf("700"),
    }),
    async byCalls(files) {
      if (!(await files.list(root))) return;
      await files.giveToWebUser(root, USUAL_MODES);
      const odd = listed.map(([path]) => path).filter((path) => !isPlainPath(path));
      if (odd.length > 0) run.warn(`without commands, these files cannot keep their modes: ${shortList(odd)}`);
      for (const [path, mode] of listed) if (isPlainPath(path)) await files.setAccess(`${root}/${path}`, "www", mode);
    },
  };
}
