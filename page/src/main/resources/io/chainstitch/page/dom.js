// Building elements. Ids and addresses reach the page only as text nodes and attribute values.

const byId = (id) => document.getElementById(id);

/** `tag` may carry classes, as in 'span.bar'. Children may be nested lists, and null or false. */
function el(tag, attributes, ...children) {
  const [name, ...classes] = tag.split('.');
  const element = document.createElement(name);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key === 'style') Object.assign(element.style, value);
    else if (key.startsWith('on')) element.addEventListener(key.slice(2), value);
    else if (value != null) element.setAttribute(key, value);
  }
  return fill(element, ...children);
}

/** Replaces the children. If one had the focus, its successor with the same data-key gets it. */
function fill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  element.replaceChildren(
    ...children.flat(Infinity).filter((child) => child != null && child !== false && child !== ''));
  if (key) {
    const keyed = [...element.querySelectorAll('[data-key]')];
    keyed.find((child) => child.dataset.key === key)?.focus({preventScroll: true});
  }
  return element;
}

/** An id or an address, shortened if need be, with the whole of it as a tooltip. */
function nameOf(text, length = 28) {
  return el('bdi.name', {title: text}, shorten(text, length));
}

/** Ids that start with a time or a prefix differ at their ends. */
function idOf(id) {
  const letters = [...id];
  return el('bdi.name', {title: id}, letters.length > 13 ? `…${letters.slice(-12).join('')}` : id);
}

function linkButton(key, onclick, ...label) {
  return el('button.link', {type: 'button', 'data-key': key, onclick}, label);
}

function emptyState(...text) {
  return el('p.empty', {}, text);
}

function percent(share) {
  return `${100 * Math.min(1, Math.max(0, share || 0))}%`;
}

/** A number with a bar behind it. */
function meter(share, text) {
  return el('span.meter', {}, el('i', {style: {width: percent(share)}}), el('span', {}, text));
}

/** Each option is a value and its label. An unknown value chooses the first. */
function fillOptions(select, options, chosen) {
  const elements = options.map(([value, label]) => el('option', {value}, label));
  // The list may be open.
  const isSame = select.length === elements.length && elements.every((it, at) => it.isEqualNode(select.options[at]));
  if (!isSame) fill(select, elements);
  const index = Math.max(0, options.findIndex(([value]) => String(value) === String(chosen)));
  if (select.selectedIndex !== index) select.selectedIndex = index;
}

/** Runs a change, and scrolls so that the section being pointed at, used or seen stays where it is. */
function keepingPlace(change) {
  const isInView = (section) => {
    const {top, bottom, height} = section.getBoundingClientRect();
    return height > 0 && bottom > 0 && top < innerHeight;
  };
  const sections = [...document.querySelectorAll('section')].filter(isInView);
  const anchor = sections.find((section) => section.matches(':hover')) ??
    sections.find((section) => section.matches(':focus-within')) ??
    (scrollY > 0 ? sections.find((section) => section.getBoundingClientRect().bottom > innerHeight / 2) : null);
  const before = anchor?.getBoundingClientRect().top;
  change();
  if (anchor?.offsetParent) scrollBy(0, anchor.getBoundingClientRect().top - before);
}

/** Calls back when the element's width has changed, at most once a frame. */
function onResize(element, redraw) {
  let width = element.clientWidth;
  new ResizeObserver(() => {
    if (element.clientWidth !== width) requestAnimationFrame(redraw);
    width = element.clientWidth;
  }).observe(element);
}
