import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { chooseFeatures } from '../../dist/tools/features.js';
import { findContent, readText } from '../../dist/tools/scan/files.js';
import { Scan } from '../../dist/tools/scan/signs.js';

const featuresOf = (texts, include) =>
  chooseFeatures(new Scan([texts].flat()), include).map(({ name }) => name);

const SPELLINGS = {
  undo: [
    '<STATE-OBJECT KEY=n UNDOABLE>',
    '<state-object\n\tkey = "a>b"\r\n\tundoable\n>',
    '<state-object key="n"undoable>',
    '<state-object/undoable>',
    `<state-repeat filter='a < b && c > d' undoable>`,
    '<state-object {% if a > b %}undoable{% endif %}>',
    "<state-object {# don't #} {{ a > b ? 'undoable' : '' }}>",
    '<state-object <?php if ($a->b) echo "undoable"; ?>>',
    '<state-object key="<%= a %>" <%= b > 1 ? "undoable" : "" %>>',
    '<state-object @if($a > 1) undoable @endif>',
    'html`<state-object @click=${() => go("}")} ?undoable=${on}>`',
    'html`<state-object .undoable=${500}>`',
    '<state-object onClick={() => a > b} undoable />',
    '<state-object data-attr-undoable="on">',
    'state-object(key="n" undoable)',
    '"\\u003cstate-object\\nundoable\\u003e"',
    "element.toggleAttribute('undoable')",
    'class Mine extends StateObject {} `<my-own undoable>`',
    '<button data-on-click=undo(n)>',
    '<button data-on-click="&#117;ndo&lpar;n)">',
    '<button data-on-click="undo\n(n)">',
    '<button data-on-click="{% if a %}undo{% else %}other{% endif %}(n)">',
  ],
  lists: ['{{ [...range(3)] }}', '{{sum (a)}}'],
  actions: ['<b data-on-click=confirm>', "<b DATA-ON-CLICK = ' emit '>"],
  classes: [
    '<p DATA-CLASS-Done=a>',
    '<p class=a{{b}}>',
    '<p CLASS = "&#123;&lbrace; a }}">',
    `'<p class="{{ a }}">'`,
    '<p data-class-{{ name }}="a">',
  ],
  attributes: [
    '<a href="/{{ id }}">',
    `<a href="{% url "a" %}/{{ id }}">`,
    '<state-object delimiters="[[ ]]">',
  ],
  modifiers: ['<a DATA-ON-CLICK.PREVENT=a>', '<a data-on-{{ name }}.stop="a">'],
  conditions: ['<TEMPLATE DATA-IF=a>', '<template data-else>', 'template.dataset.noMatch = ""'],
  file: [
    '<INPUT TYPE=FILE>',
    "<input type = 'file'>",
    '<input type="fi&#x6c;e">',
    '<input type="{{ kind }}">',
    '<input type=${kind}>',
    '<input type="<?= $t ?>">',
    '<input data-attr-type="kind">',
    '"<input type=\\"file\\">"',
    `'<input type="' + kind + '">'`,
    "h('input', { type: 'file' })",
  ],
  select: ['<SELECT data-bind=a>', "<input><script>document.createElement('select')</script>"],
  editable: ['<p contentEditable data-bind=a>'],
  'custom-controls': ['<SL-INPUT data-bind=a>', '<é data-bind=a><x-é>'],
  form: ['<State-Form>', "createElement('state-form')"],
  'form-send': ['<state-form URL=/a>'],
  request: ['<state-object key=a SRC=/a>'],
};

describe('the scan finds', () => {
  for (const [feature, texts] of Object.entries(SPELLINGS)) {
    it(feature, () => {
      assert.deepEqual(
        texts.filter((text) => !featuresOf(text).includes(feature)),
        [],
      );
    });
  }

  it('a part whose preset stands in another file', () => {
    assert.ok(featuresOf(['<select>', '<p data-bind="a">']).includes('select'));
  });

  it('the same, however the case, quotes, spaces and references of a tag vary', () => {
    const TAGS = [
      ['state-form', { key: 'a', url: '/a', live: '', undoable: '' }],
      ['state-repeat', { filter: 'a>b&&matches(c,d)', sort: 'a', src: '/{{a}}' }],
      ['input', { type: 'range', 'data-on-input.once': 'add(a,round($value))', class: '{{a}}' }],
    ];
    const property = fc.property(
      fc.constantFrom(...TAGS),
      fc.infiniteStream(fc.nat(5)),
      ([tag, attributes], dice) => {
        const pick = (...choices) => choices[dice.next().value % choices.length];
        const anyCase = (name) =>
          name.replace(/./g, (letter) => pick(letter, letter.toUpperCase()));
        const space = () => pick(' ', '\n', '\t', '\r\n', '\f');
        const spelled = Object.entries(attributes).map(([name, value]) => {
          const quote = pick('"', "'", '');
          const text = value.replace(/./g, (sign) => {
            const code = sign.codePointAt(0);
            const plain = sign === '>' && !quote ? '&gt;' : sign;
            return pick(plain, plain, `&#${code};`, `&#x${code.toString(16)};`);
          });
          const equals = pick('=', `${space()}=${space()}`);
          return space() + anyCase(name) + (value && equals + quote + text + quote);
        });
        const plain = Object.entries(attributes).map(([name, value]) => ` ${name}="${value}"`);
        const found = featuresOf(`<${anyCase(tag)}${spelled.join('')}>`);
        assert.deepEqual(
          featuresOf(`<${tag}${plain.join('')}>`).filter((name) => !found.includes(name)),
          [],
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('the scan leaves out', () => {
  it('all features, for a counter in an ordinary page', () => {
    const page = `<script type="module" src="/a.js"></script><img src="a.png" id="logo">
      <form action="/find"><select></select></form>
      <state-object key="url" init="0" persist><button data-on-click="url++">{{ url }}</button>
      </state-object><script>list.add(Math.max(1)); addEventListener('input', go)</script>`;
    assert.deepEqual(featuresOf(page), []);
  });

  it('a feature whose own file the site loads, but not what that builds on', () => {
    const page = '<script src="statekeep-virtual.global.js"></script><state-repeat virtual>';
    assert.deepEqual(featuresOf(page), ['blocks', 'plugins', 'repeat', 'virtual-rows']);
  });

  it('nothing of a preset that is included, or of the presets below it', () => {
    const features = featuresOf('', ['form']);
    for (const name of ['form-send', 'select', 'text']) assert.ok(features.includes(name), name);
    assert.ok(!features.includes('repeat'));
  });
});

it('files are read in UTF-16 too, and found by a name with brackets', (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'statekeep-scan-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const little = Buffer.from('\ufeff<state-form>', 'utf16le');
  const files = {
    '[id].html': little,
    'b.html': Buffer.from(little).swap16(),
    'c.html': little.subarray(2),
  };
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  assert.deepEqual(findContent(['*.html'], folder).map(readText), Array(3).fill('<state-form>'));
  assert.equal(findContent(['[id].html'], folder).length, 1);
  assert.equal(findContent(['.', '!b.*'], folder).length, 2);
});
