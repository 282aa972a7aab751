import type { Panel } from "../panel";

export interface Page {
  start: number;
  end: number;
  /** The pager of the web UI, which is the only place where the total appears. */
  html: string;
}

export function page(panel: Panel, total: number, size: number, requested: number): Page {
  const current = Math.max(requested, 1);
  const count = panel.say(`共${total}条`, `Total ${total}`);
  const html = `<div><span class='Pcurrent'>${current}</span><span class='Pcount'>${count}</span></div>`;
  return { start: (current - 1) * size, end: current * size, html };
}
