import { strToU8, zipSync } from 'fflate';
import { codesOf, importing } from './products.js';
import { edited, inline, SHEET, withRows, workbook } from './workbooks.js';

const { read, items } = importing();

const HEADER = ['name', 'price', 'soldFrom'];
const date = (iso: string, format = 'mm/dd/yyyy') => ({ value: new Date(iso), format });
const ONE = [HEADER, ['a', 1]];

describe("a workbook's cell", () => {
  it('is a date by its value, however it is shown', async () => {
    const rows = [
      ['a', 1, date('2031-03-04')],
      ['b', 2, date('2031-03-04', 'd mmm yy')],
      ['c', 3, '25/04/2031'],
    ];
    const found = await items(await workbook({ Products: [HEADER, ...rows] }));
    expect(found.map(({ soldFrom }) => soldFrom)).toEqual(['2031-03-04', '2031-03-04', '2031-04-25']);
  });

  it("is a number to a spreadsheet's 15 digits, whatever the text cells of its column say", async () => {
    const found = await items(await workbook({ Products: [HEADER, ['a', 0.1 + 0.2], ['b', 1.125], ['c', '2,5']] }));
    expect(found.map(({ price }) => price)).toEqual([0.3, 1.125, 2.5]);
  });

  it('is what its author saw, in a column of text', async () => {
    const names = ['007', { value: 7, format: '000' }, 4006381333931, date('2031-03-01', 'mmmm yyyy'), true];
    const found = await items(await workbook({ Products: [['name'], ...names.map((name) => [name])] }));
    expect(found.map(({ name }) => name)).toEqual(['007', '007', '4006381333931', 'March 2031', 'TRUE']);
  });

  it('is its number, where the format shows none', async () => {
    const cells = [[{ value: 5, format: ';;;' }], [{ value: 3, format: '[>5]0;[<0]0' }]];
    expect(await items(await workbook({ Products: [['name'], ...cells] }))).toEqual([{ name: '5' }, { name: '3' }]);
  });

  it('is refused as a date among numbers, a bare number among dates, or a day with a time', async () => {
    const file = await workbook({
      Products: [HEADER, ['a', date('2031-05-01'), 47_921], ['b', 1, date('2031-05-01T15:00Z')]],
    });
    expect((await read(file)).codes).toEqual({
      'rows[2].price': ['isNumber'],
      'rows[2].soldFrom': ['date'],
      'rows[3].soldFrom': ['date'],
    });
  });

  it("is a formula's result, an ISO date, or rich text without its phonetic guide", async () => {
    const rich = '<c t="inlineStr"><is><r><t>a_x000A_</t></r><r><t>b</t></r><rPh><t>no</t></rPh></is></c>';
    const rows = `<row>${rich}<c><f>1+1</f><v>2</v></c><c t="d"><v>2031-03-04T00:00:00</v></c></row>
      <x:row r="9" xmlns:x="urn:x"><x:c t="str"><x:f>A2</x:f><x:v>c</x:v></x:c><c t="str"><f>""</f><v/></c></x:row>`;
    expect((await read(await withRows(HEADER, rows))).value).toEqual([
      { number: 2, item: { name: 'a\nb', price: 2, soldFrom: '2031-03-04' } },
      { number: 9, item: { name: 'c' } },
    ]);
  });

  it('is refused if it holds an error, or a formula that was never calculated', async () => {
    const rows = `<row><c t="e"><v>#REF!</v></c><c><f>1+1</f></c></row><row>${inline('a')}<c><f>1+1</f><v>0</v></c></row>`;
    const file = edited(await withRows(HEADER, rows), 'xl/workbook.xml', (xml) =>
      xml.replace('</workbook>', '<calcPr fullCalcOnLoad="1"/>$&'),
    );
    expect((await read(file)).codes).toEqual({
      'rows[2].name': ['file.noValue'],
      'rows[2].price': ['file.noValue'],
      'rows[3].price': ['file.noValue'],
    });
  });
});

describe('a workbook', () => {
  it('is read from the one sheet that has the columns', async () => {
    const { value, infos } = await read(await workbook({ Notes: [['Read me']], Lists: [['Price'], [5]], Data: ONE }));
    expect(value).toEqual([{ number: 2, item: { name: 'a', price: 1 } }]);
    expect(infos).toMatchObject([{ text: 'Only the sheet "Data" was read.' }]);
  });

  it('needs the option sheet when several have them', async () => {
    const file = await workbook({ Spring: ONE, Autumn: [['name'], ['b']] });
    expect((await read(file)).texts).toEqual({
      '': ['Several sheets could be imported: Spring, Autumn. Name one with the option sheet.'],
    });
    expect(await items(file, { sheet: 'autumn' })).toEqual([{ name: 'b' }]);
    expect((await read(file, { sheet: 'Winter' })).codes).toEqual({ '': ['file.unknownSheet'] });
  });

  it('gets a warning for hidden rows, merged rows and notes beside the table', async () => {
    const rows = `<row hidden="1">${inline('a')}</row><row>${inline('b')}<c r="AB3"><v>1</v></c></row>`;
    const { value, warnings } = await read(
      await withRows(HEADER, rows, '<mergeCells><mergeCell ref="B2:B3"/></mergeCells>'),
    );
    expect(value).toHaveLength(2);
    expect(codesOf(warnings)).toEqual(['file.unnamedColumn', 'file.hiddenRows', 'file.mergedCells']);
    expect(warnings[0]!.params).toEqual({ column: 'AB' });
  });

  it.each<[string, (file: Buffer) => Buffer | Promise<Buffer>]>([
    ['is cut short', (file) => file.subarray(0, file.length - 100)],
    ['has unfinished XML', (file) => edited(file, SHEET, (xml) => xml.replace('</worksheet>', ''))],
    ['has a DOCTYPE', (file) => edited(file, SHEET, (xml) => xml.replace('<worksheet', '<!DOCTYPE a>$&'))],
    [
      'declares formats without end',
      (file) => edited(file, 'xl/styles.xml', () => `<a><numFmts>${'<numFmt/>'.repeat(2001)}</numFmts></a>`),
    ],
    ['points to no shared string', () => withRows(HEADER, '<row><c t="s"><v>99</v></c></row>')],
    ['numbers a row twice', () => withRows(HEADER, `<row r="1">${inline('a')}</row>`)],
    [
      'fails its checksum',
      (file) =>
        Buffer.from(edited(file, SHEET, String, 0).toString('latin1').replace('"B2"><v>1', '"B2"><v>2'), 'latin1'),
    ],
  ])('is refused as damaged if it %s', async (_flaw, damage) => {
    expect((await read(await damage(await workbook({ Products: ONE })))).codes).toEqual({ '': ['file.damaged'] });
  });

  it('is told from another zip archive', async () => {
    expect((await read(zipSync({ 'content.xml': strToU8('<a/>') }))).codes).toEqual({ '': ['file.unsupported'] });
  });
});
