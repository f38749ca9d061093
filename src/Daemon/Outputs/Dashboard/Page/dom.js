// Everything reaches the page as text nodes, never as markup, so nothing that a scanner sends can run.

export const byId = id => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function setText(id, text) {
  const target = byId(id);
  if (target.textContent !== text) target.textContent = text;
}

export const fixed = (value, digits, unit = '') => value == null ? '–' : `${value.toFixed(digits)}${unit}`.replace('-', '−');

export const signed = (value, digits, unit) => (value > 0 ? '+' : '') + fixed(value, digits, unit);

/** Keeps one child for each key, in order. Children that stay are not rebuilt, so a click on one is never lost. */
export function reconcile(parent, items, keyOf, create, update = () => {}) {
  const wanted = new Set(items.map(keyOf));
  [...parent.children].filter(child => !wanted.has(child.dataset.key)).forEach(child => child.remove());
  const kept = new Map([...parent.children].map(child => [child.dataset.key, child]));
  items.forEach((item, index) => {
    const child = kept.get(keyOf(item)) ?? create(item);
    child.dataset.key = keyOf(item);
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
    update(child, item);
  });
}
