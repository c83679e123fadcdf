import { parse } from 'parse5';

/** A page's elements, in order, as plain objects: `{ tag, text, inside, ...attributes }`. */
export function elementsOf(html) {
  const elements = [];
  const visit = (node, inside) => {
    if (!node.tagName) return node.value ?? '';
    const element = {
      ...Object.fromEntries(node.attrs.map(({ name, value }) => [name, value])),
      tag: node.tagName,
      inside,
    };
    elements.push(element);
    element.text = node.childNodes.map((child) => visit(child, [...inside, node.tagName])).join('');
    return element['aria-hidden'] ? '' : node.tagName === 'br' ? '\n' : element.text;
  };
  for (const node of parse(html).childNodes) visit(node, []);
  return elements;
}

/** Each UTF-16 unit that the markup shows, with the tags around it. */
export function charactersOf(html) {
  const letters = [];
  const visit = (node, tags) => {
    for (const letter of (node.value ?? '').split('')) letters.push({ letter, tags });
    for (const child of node.childNodes ?? []) visit(child, [...tags, node.tagName]);
  };
  visit(parse(html), []);
  return letters;
}
