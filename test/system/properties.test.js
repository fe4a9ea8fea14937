const fc = require('fast-check');
const { joinTime, splitTime } = require('../../runtime/io/calendar.ts');
const { CrlfFilter } = require('../../runtime/io/filters.ts');
const { LineDecoder } = require('../../runtime/io/line-decoder.ts');
const { Stream } = require('../../runtime/io/stream.ts');

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 542, numRuns: 300 });
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 60 });

/** A stream whose device gives at most `step` bytes at a time. */
function streamOf(bytes, step) {
  let position = 0;
  const read = () => bytes.slice(position, (position = Math.min(position + step, bytes.length)));
  return new Stream({ descriptor: -1, read, seek: () => position }, true, false);
}

function drain(next) {
  const records = [];
  for (let record; (record = next()) !== ''; ) records.push(record);
  return records;
}

const steps = fc.integer({ min: 1, max: 20 });

test('records do not depend on where the reads fall', () => {
  check(textOf('a', 'b'), fc.constantFrom('a', 'ab', 'aab', 'abab'), steps, (text, separator, step) => {
    const stream = streamOf(text, step);
    const expected = text.split(separator).map((piece, index, all) => (index < all.length - 1 ? piece + separator : piece));
    expect(drain(() => stream.readUntil(separator))).toEqual(expected.filter(Boolean));
  });
});

test('under :crlf, lines lose their CR and tell counts it', () => {
  check(textOf('a', '\r', '\n'), steps, (text, step) => {
    const stream = streamOf(text, step);
    stream.setLayers([{ name: 'crlf', isUtf8: false, filter: new CrlfFilter() }]);
    let position = 0;
    for (const line of text.match(/[^\n]*\n|[^\n]+/g) ?? []) {
      expect([stream.readUntil('\n'), stream.tell()]).toEqual([line.replace('\r\n', '\n'), (position += line.length)]);
    }
  });
});

test('lines decoded in batches are those decoded one by one', () => {
  check(textOf('a', '\xe9', '\u263a', '\u{1f600}', '\n'), steps, (text, step) => {
    const [stream, decoder] = [streamOf(Buffer.from(text).toString('latin1'), step), new LineDecoder()];
    const next = () => decoder.nextLine(stream) ?? Buffer.from(stream.readUntil('\n'), 'latin1').toString();
    expect(drain(next)).toEqual(text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  });
});

test('the calendar agrees with Date, both ways', () => {
  check(fc.integer({ min: -8e12, max: 8e12 }), (time) => {
    const [date, { year, month, day, hour, minute, second, weekday }] = [new Date(time * 1000), splitTime(time)];
    expect([year, month, day, weekday]).toEqual([date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate(), date.getUTCDay()]);
    expect(joinTime(year, month, day, hour, minute, second)).toBe(time);
  });
});
