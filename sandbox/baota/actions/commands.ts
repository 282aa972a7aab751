import { COMMAND_PATH } from "../disk/layout";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";

const SCRIPT = "/tmp/panelShell.sh";
const OUTPUT = "/tmp/panelShell.pl";
const INTERACTIVE = ["vi", "vim", "top", "passwd", "su"];

/** All calls share one script, and nothing keeps a call from rewriting it under another. */
async function execShell(panel: Panel, params: Params): Promise<Outcome> {
  const { state, shell } = panel;
  const command = params.text("shell").trim();
  const [word = ""] = command.split(" ");
  if (INTERACTIVE.includes(word))
    return panel.err(`抱歉,不支持[${word}]命令!`, `Sorry, [${word}] command is NOT supported!`);
  const path = params.text("path");
  const obstacle = await panel.commandObstacle();
  if (obstacle) return { status: false, msg: obstacle };

  panel.passToShell("ExecShell", path);
  if (state.droppedCommands > 0) state.droppedCommands -= 1;
  else {
    panel.disk
      .at(SCRIPT)
      .write(["#!/bin/bash", `PATH=${COMMAND_PATH}`, "export PATH", `cd ${path}`, command, ""].join("\n"));
    await shell.start(SCRIPT, OUTPUT);
  }
  return panel.ok("命令已发送", "Command sent");
}

/** `status` tells that the script has ended, and nothing of how. */
async function getOutput(panel: Panel): Promise<Outcome | string> {
  if (!panel.disk.at(OUTPUT).exists()) return "FILE_SHELL_EMPTY";
  const status = !(await panel.shell.isRunning(SCRIPT));
  return { status, msg: panel.disk.at(OUTPUT).text().split("\n").slice(-200).join("\n").trim() };
}

export const commandActions: Actions = { reads: { GetExecShellMsg: getOutput }, writes: { ExecShell: execShell } };
