// The bash that runs, watches and stops one process of a service. All of it runs as the site's user.
import { printing, quote } from "../../shell/quote";
import type { HealthCheck } from "../target";
import { requestTarget } from "../web";
import { LISTING_SOCKETS, loopbackVariables } from "./listening";

/** A root shell that read pids or paths from a folder of the site's user would be that user's to steer. */
export function asWebUser(script: string): string {
  return `${printing(script)} | runuser -u www -- bash -c 'script=$(cat); exec </dev/null; eval "$script"'`;
}

/**
 * What the panel starts. The panel's own watcher looks every two minutes, and its stop neither waits nor forces, so
 * this does both. A process that was never proven is left dead, so that a release which crashes fails at once.
 */
export function supervisor(folder: string, port: number, path: string, graceSeconds: number): string {
  return `#!/bin/bash
cd ${quote(folder)} && exec 9>lock && flock -n 9 && [ ! -e stopped ] || exit
readlink /proc/$$/fd/1 >log.path
echo $$ >supervisor.pid
stop() {
  trap '' TERM INT
  kill -TERM -- "-$app" 2>/dev/null
  for ((tenths = 0; tenths < ${graceSeconds * 10}; tenths++)); do kill -0 -- "-$app" 2>/dev/null || break; sleep 0.1; done
  kill -KILL -- "-$app" 2>/dev/null
  kill "$sleeper" 2>/dev/null
  exit
}
trap stop TERM INT
pause=1
while :; do
  began=$SECONDS
  setsid env -i HOME="$PWD/home" USER=www LOGNAME=www LANG=C.UTF-8 PATH=${path} ${loopbackVariables(port)} PORT=${port} bash "$PWD/app.sh" </dev/null &
  app=$!
  echo $app >app.pid
  wait $app
  status=$?
  kill -KILL -- "-$app" 2>/dev/null
  [ -e proven ] || { echo $status >ended; exit; }
  [ $((SECONDS - began)) -lt 30 ] || pause=1
  echo "pulumi-hostkit: the service ended with exit code $status, and starts again in $pause s"
  sleep $pause 9>&- &
  sleeper=$!
  wait $sleeper
  pause=$((pause < 16 ? pause * 2 : 30))
done
`;
}

/** Above the highest that Linux gives out. */
const NO_PID = 4_194_305;

/**
 * A pid file outlasts a reboot, when another process may have its number, and the panel then never starts the project.
 * Nor does aaPanel if the file has been cleaned out of /var/tmp. This makes either look like the crash that it is.
 */
export function afterBoot(folder: string, pidFile: string): string {
  const file = quote(pidFile);
  return `grep -qsF ${quote(`${folder}/start.sh`)} "/proc/$(cat ${file} 2>/dev/null)/cmdline" && exit
mkdir -p "$(dirname ${file})" && echo ${NO_PID} >${file}
`;
}

/** A pid alone proves nothing after a reboot. */
function prelude(folder: string): string {
  return `cd ${quote(folder)} 2>/dev/null || { echo dead; exit 0; }
supervised() { grep -qsF ${quote(`${folder}/start.sh`)} "/proc/$(cat supervisor.pid 2>/dev/null)/cmdline"; }`;
}

function asking(port: number, host: string, path: string): string {
  return `ask() {
  : >page
  curl -gs --noproxy '*' -m 20 -o page -w '%{http_code}' -H ${quote(`Host: ${host}`)} -H "X-Forwarded-Proto: $1" ${quote(`http://127.0.0.1:${port}${requestTarget(path)}`)}
}`;
}

export interface Watch {
  folder: string;
  port: number;
  host: string;
  /** Without one, any answer will do. */
  check: HealthCheck | undefined;
  seconds: number;
}

/** Prints `well` and its sockets, or else `ended <exit code>`, `dead` or `ill <HTTP status>`, and the end of the log. */
export function awaitingHealth({ folder, port, host, check, seconds }: Watch): string {
  const passes = check
    ? `[ "$status" = ${check.status} ] && [[ $(tr -d '\\0' <page; echo .) == *${quote(check.contains ?? "")}*. ]]`
    : '[ "$status" != 000 ]';
  return `${prelude(folder)}
command -v curl >/dev/null || { echo "The server has no curl."; exit 1; }
${asking(port, host, check?.path ?? "/")}
while :; do
  status=$(ask http)
  # An application that insists on HTTPS goes by this header.
  [[ $status != 3* ]] || ${check ? `[ "$status" = ${check.status} ]` : ":"} || status=$(ask https)
  if [ -e ended ]; then verdict="ended $(cat ended)"; break; fi
  if supervised && ${passes}; then
    touch proven; echo well
    ${LISTING_SOCKETS}
    exit 0
  fi
  if ! supervised && { [ -e supervisor.pid ] || [ $SECONDS -ge 5 ]; } && [ ! -e ended ]; then verdict=dead; break; fi
  verdict="ill $status"
  [ $SECONDS -le ${seconds} ] || break
  if [ $SECONDS -lt 2 ]; then sleep 0.05; else sleep 0.3; fi
done
echo "$verdict"
log=$(cat log.path 2>/dev/null)
if [ ! -f "$log" ]; then :; elif [ "$(wc -c <"$log")" -gt 60000 ]; then tail -c 60000 "$log" | tail -n +2; else cat "$log"; fi`;
}

/**
 * Waits for the connections to the port, and for nginx's workers from before the reload, which may still be reading a
 * request that they will pass to it. An application that does not handle SIGTERM would drop both.
 * Bash's SECONDS counts ticks of the clock, so its first one can come at once.
 */
export function draining(port: number, seconds: number): string {
  const hex = port.toString(16).toUpperCase().padStart(4, "0");
  return `busy() {
  grep -qsE '^ *[0-9]+: [0-9A-F]+:${hex} [0-9A-F:]+ 01 ' /proc/net/tcp /proc/net/tcp6 ||
    grep -qsa '^nginx: worker process is shutting down' /proc/[0-9]*/cmdline
}
SECONDS=0
while sleep 0.1; busy && [ $SECONDS -le ${seconds} ]; do :; done`;
}

/** The supervisor ends its application. One that has lost its supervisor still holds the lock, or sits in the release. */
export function stopping(folder: string, release: string, seconds: number): string {
  return `${prelude(folder)}
touch stopped
app=$(cat app.pid 2>/dev/null)
ours() { [ "/proc/$app/fd/9" -ef lock ] || [ "/proc/$app/cwd" -ef ${quote(release)} ]; }
if supervised; then kill -TERM "$(cat supervisor.pid)"; elif ours; then kill -TERM -- "-$app"; fi
SECONDS=0
while { supervised || ours; } && [ $SECONDS -le ${seconds + 2} ]; do sleep 0.05; done
if supervised; then kill -KILL "$(cat supervisor.pid)"; fi
if ours; then kill -KILL -- "-$app"; fi
for held in /proc/[0-9]*/fd/9; do
  if [ "$held" -ef lock ]; then held=\${held#/proc/}; kill -KILL "\${held%%/*}"; fi
done
exit 0`;
}
