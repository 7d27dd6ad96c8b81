import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { XmlSchema } from 'nest-gatehouse/validation/files';
import { codesOf, importing } from './products.js';

const xsd = (body: string, attributes = '') =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>${body}</xs:schema>`;
const PRODUCT = `
  <xs:element name="product"><xs:complexType>
    <xs:sequence>
      <xs:element name="name" type="xs:string"/>
      <xs:element name="price" type="xs:decimal" minOccurs="0" nillable="true"/>
      <xs:element name="maker" minOccurs="0"><xs:complexType><xs:sequence>
        <xs:element name="city" type="xs:NCName"/>
      </xs:sequence></xs:complexType></xs:element>
      <xs:element name="tags" type="xs:NCName" minOccurs="0" maxOccurs="unbounded"/>
      <xs:element name="note" type="xs:string" minOccurs="0"/>
    </xs:sequence>
    <xs:attribute name="inStock" type="xs:string"/>
  </xs:complexType></xs:element>`;
const PRODUCTS = `
  <xs:element name="products">
    <xs:complexType><xs:sequence><xs:element ref="product" maxOccurs="unbounded"/></xs:sequence></xs:complexType>
  </xs:element>`;
const schema = new XmlSchema(xsd(PRODUCT + PRODUCTS));

const products = (...contents: string[]) =>
  ['<products>', ...contents.map((content) => `<product>${content}</product>`), '</products>'].join('\n');

describe('an XML import', () => {
  const { read, items } = importing({ xml: schema });

  it('reads elements and attributes into the model', async () => {
    const { value, warnings } = await read(`
      <products xmlns:i="http://www.w3.org/2001/XMLSchema-instance">
        <product inStock="true">
          <name>A &amp; <![CDATA[<B>]]></name><price>1.250</price><maker><city>Łódź</city></maker>
          <tags>a</tags><tags>b</tags>
        </product>
        <product><name>007</name><price i:nil="true"/><tags>c</tags><note>x</note></product>
      </products>`);
    expect(value).toEqual([
      { number: 1, item: { name: 'A & <B>', price: 1.25, inStock: true, maker: { city: 'Łódź' }, tags: ['a', 'b'] } },
      { number: 2, item: { name: '007', tags: ['c'] } },
    ]);
    expect(codesOf(warnings)).toEqual(['file.unknownColumn']);
  });

  it.each([
    ['windows-1251', (text: string) => Buffer.from(text.replace('Я', '\xdf'), 'latin1')],
    ['UTF-16', (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('reads a document in %s', async (name, encode) => {
    const file = encode(`<?xml version="1.0" encoding="${name}"?>\n${products('<name>Я</name>')}`);
    expect(await items(file)).toEqual([{ name: 'Я' }]);
  });

  it('reads a date that names its zone as that day', async () => {
    const anything = new XmlSchema(xsd('<xs:element name="products"/>'));
    const file = products('<name>2032-03-14Z</name><soldFrom>2032-03-14+14:00</soldFrom>');
    expect(await items(file, {}, { xml: anything })).toEqual([{ name: '2032-03-14Z', soldFrom: '2032-03-14' }]);
  });

  it.each([
    ['xml.malformed', `<?xml version="1.1"?>${products('<name>&#1;</name>')}`],
    ['xml.invalid', products(`<${'a'.repeat(50_001)}/>`)],
  ])('refuses with %s what libxml2 cannot read', async (code, document) => {
    expect(codesOf((await schema.validate(document)).errors)).toEqual([code]);
  });

  it('lists what breaks the schema, with its lines', async () => {
    const { errors } = await read(products('<name>a</name><price>1,5</price>', '<name>b</name>', '<price>1</price>'));
    expect(errors).toMatchObject([
      { code: 'xml.invalid', text: expect.stringMatching(/^Line 2 .*'price'.*xs:decimal/) },
      { code: 'xml.invalid', text: expect.stringMatching(/^Line 4 .*Expected is \( name \)/) },
    ]);
  });

  it("goes on to the model's checks, at the item's position", async () => {
    const { codes } = await read(products('<name>a</name>', `<name>${'b'.repeat(41)}</name>`));
    expect(codes).toEqual({ 'rows[2].name': ['maxLength'] });
  });

  it('names the line where a document is not well formed', async () => {
    const { errors } = await read(products('<name>a</name>', '<name>b</nam>'));
    expect(errors).toMatchObject([{ code: 'xml.malformed', params: { line: 3 } }]);
  });

  it('refuses a document that is too deep, or has too many items', async () => {
    expect((await read('<a>'.repeat(1000))).codes).toEqual({ '': ['tooDeep'] });
    const { codes } = await read(products('<name>a</name>', '<name>b</name>'), {}, { limits: { rows: 1 } });
    expect(codes).toEqual({ '': ['file.tooManyRows'] });
  });
});

describe('a schema on its own', () => {
  it('validates a document', async () => {
    expect((await schema.validate(Buffer.from(products('<name>é</name>')))).isValid).toBe(true);
    expect((await schema.validate('\n<order/>')).errors).toMatchObject([{ code: 'xml.invalid', params: { line: 2 } }]);
  });

  it('counts lines past 65,535, and stops after more errors than an answer lists', async () => {
    const { errors } = await schema.validate('\n'.repeat(70_000) + products(...Array<string>(500).fill('')));
    expect([errors.length, errors[0]!.params.line]).toEqual([101, 70_002]);
  });

  it('validates a model, with each error at its field', async () => {
    const item = { name: '</name>\n& co', price: 2, maker: { city: 'Bern' }, tags: ['a', 'b'], note: null };
    expect((await schema.validateModel(item, { root: 'product' })).value).toBe(item);
    const broken = { ...item, price: 'x', maker: { city: 'two words' }, tags: ['a', '1'] };
    expect(Object.keys((await schema.validateModel(broken, { root: 'product' })).codes)).toEqual([
      'price',
      'maker.city',
      'tags[1]',
    ]);
  });

  it('writes no markup from the keys of a model', async () => {
    const { codes } = await schema.validateModel({ 'name/><price': 1 }, { root: 'product' });
    expect(codes).toEqual({ 'name/><price': ['unknownField'] });
  });

  it('may include others, and have a namespace', async () => {
    const source = xsd('<xs:include schemaLocation="p.xsd"/>', 'targetNamespace="urn:shop"');
    const split = new XmlSchema(source, { includes: { 'p.xsd': xsd(PRODUCT, 'elementFormDefault="qualified"') } });
    expect((await split.validateModel({ name: 'a' }, { root: 'product', namespace: 'urn:shop' })).isValid).toBe(true);
    expect((await split.validateModel({ name: 'a' }, { root: 'product' })).isValid).toBe(false);
  });

  it('throws if it does not compile', async () => {
    await expect(new XmlSchema(xsd('<xs:element type="nope"/>')).validate('<a/>')).rejects.toThrow(
      'The XSD is not valid',
    );
  });
});

describe('what a document or a schema points to', () => {
  const folder = mkdtempSync(join(tmpdir(), 'gatehouse-xml-'));
  const path = join(folder, 'product.xsd');
  let requests = 0;
  const server = createServer((_request, response) => response.end(xsd(PRODUCT), () => requests++));
  const url = () => `http://127.0.0.1:${(server.address() as AddressInfo).port}/product.xsd`;
  beforeAll(async () => {
    writeFileSync(path, xsd(PRODUCT));
    await once(server.listen(0, '127.0.0.1'), 'listening');
  });
  afterAll(() => {
    rmSync(folder, { recursive: true });
    server.close();
  });

  it('is never read as an entity', async () => {
    for (const entity of ['"text"', `SYSTEM "file://${path}"`, `SYSTEM "${url()}"`]) {
      const document = `<!DOCTYPE products [<!ENTITY e ${entity}>]>${products('<name>&e;</name>')}`;
      expect((await schema.validate(document)).codes).toEqual({ '': ['xml.doctype'] });
    }
    expect(requests).toBe(0);
  });

  it('is never read as a schema', async () => {
    for (const location of [path, url()]) {
      const including = new XmlSchema(xsd(`<xs:include schemaLocation="${location}"/>`));
      await expect(including.validate('<product><name>a</name></product>')).rejects.toThrow('The XSD is not valid');
    }
    expect(requests).toBe(0);
  });
});
