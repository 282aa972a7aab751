import { type AccountCall, type Item, listOf } from "./call";

export function pageOf(
  { query, request }: AccountCall,
  items: Item[],
  usualSize: number,
  largestSize: number,
): ReturnType<typeof listOf> & { meta: object } {
  const size = Math.min(Number(query.get("per_page")) || usualSize, largestSize);
  const page = Number(query.get("page")) || 1;
  const shown = items.slice((page - 1) * size, page * size);
  const pages = Math.max(1, Math.ceil(items.length / size));
  const link = (to: number): string => {
    const url = new URL(request.url);
    url.searchParams.delete("page");
    url.searchParams.append("page", String(to));
    return url.href;
  };
  const links = { ...(page > 1 && { previous: link(page - 1) }), ...(page < pages && { next: link(page + 1) }) };
  const counts = { total: items.length, count: shown.length, per_page: size, current_page: page, total_pages: pages };
  return { ...listOf(shown), meta: { pagination: { ...counts, links } } };
}
