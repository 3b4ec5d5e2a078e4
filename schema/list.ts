// Lists in one value. A backslash keeps a separator inside an item.

function anyOf(separator: string | undefined): string {
  return separator?.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&") ?? "[,;]";
}

export function splitItems(text: string, separator?: string): string[] {
  const pattern = anyOf(separator);
  const escaped = new RegExp(`\\\\(${pattern})`, "g");
  return text.split(new RegExp(`(?<!\\\\)${pattern}`))
    .map((item) => item.replace(escaped, "$1").trim());
}

export function joinList(items: string[], separator?: string): string {
  const pattern = new RegExp(anyOf(separator), "g");
  return items.map((item) => item.replace(pattern, "\\$&")).join(
    separator ?? ",",
  );
}
