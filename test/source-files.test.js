// Source as people save it, and text that would like to be JavaScript.
const fs = require('node:fs');
const path = require('node:path');
const { execute, perl2js } = require('./fixtures');
const { projectWith } = require('./projects');

const utf8 = (text) => Buffer.from(text).toString('latin1');

/** Builds the program and runs the bundle. */
async function outputOf(source, { name = 'app.pl', input, switches = [] } = {}) {
  const cwd = projectWith({ [name]: source });
  expect(await perl2js(['build', name, '-o', 'out.js', ...switches], { cwd })).toMatchObject({ status: 0, stderr: '' });
  const { stdout, stderr } = await execute(process.execPath, ['out.js'], { cwd, input });
  return { output: stdout + stderr, cwd };
}

const PROGRAM = `my $word = <<END;
here
END

=pod

text

=cut

format STDOUT =
@<<<<|
$word
.
write;
print $word, __LINE__, map { s/\\s+$//r } <DATA>;
__DATA__
last`;

test.concurrent.each([
  ['plain, with no final newline', PROGRAM],
  ['with a byte-order mark', `\xef\xbb\xbf${PROGRAM}`],
  ['with CRLF', PROGRAM.replaceAll('\n', '\r\n')],
])('a file that is %s', async (_title, source) => {
  expect((await outputOf(source)).output).toBe('here |\nhere\n16last');
});

test.concurrent.each(['LE', 'BE'])('a file in UTF-16%s', async (order) => {
  const bytes = Buffer.from('\ufeff#!perl -l\nprint length "é€", <DATA>;\n__DATA__\ndata', 'utf16le');
  expect((await outputOf((order === 'LE' ? bytes : bytes.swap16()).toString('latin1'))).output).toBe('2data\n');
});

test.concurrent('CRLF stays in __DATA__ and in data, and POD may stand wherever a statement may', async () => {
  const source = '=head1 First\n\n=cut\nsub in {\n=pod\n\n}\n\n=cut\n<DATA> }\nprint in();\n=pod\n\n=cut\nprint <STDIN>;\n__END__\ndata\n=pod\n'.replaceAll('\n', '\r\n');
  expect((await outputOf(source, { input: '\xef\xbb\xbfinput\r\n' })).output).toBe('data\r\n=pod\r\n\xef\xbb\xbfinput\r\n');
});

test.concurrent('Latin-1 source and binary data pass through, at a path with spaces, quotes and accents', async () => {
  const [name, input] = [`a "b" 'é' $c.pl`, String.fromCharCode(...Array(256).keys())];
  expect((await outputOf('print __FILE__, "\xe9", <STDIN>', { name, input })).output).toBe(`${utf8(name)}\xe9${input}`);
});

test.concurrent.each(['external', 'inline'])('no text breaks out into the bundle or its %s map', async (place) => {
  const text = utf8('*/ ` ${x} \u2028 \u2029 </script> \r //# sourceMappingURL=lost.map');
  const source = `# ${text}\nprint '${text}', keys %{{ '${text}' => 1 }};\n#line 7 "${text.replace('\r', '')}"\nprint __FILE__; sub named { <DATA> } print named();\n__DATA__\n${text}`;
  const { output, cwd } = await outputOf(source, { name: 'a\u2028*`.pl', switches: ['--source-map', place] });
  expect(output).toBe(text + text + text.replace('\r', '') + text);
  const bundle = fs.readFileSync(path.join(cwd, 'out.js'), 'utf8');
  expect(bundle.match(/^\s*\/\/# sourceMappingURL=lost|<\/script/gm)).toBeNull();
  const map = place === 'inline' ? atob(/base64,(.*)\s*$/.exec(bundle)[1]) : fs.readFileSync(path.join(cwd, 'out.js.map'), 'utf8');
  expect(JSON.parse(map).version).toBe(3);
});

test.concurrent('names that JavaScript treats specially are ordinary', async () => {
  const source = `my ($class, $this, $arguments, $undefined, $eval) = 1 .. 5;
    my %hash = (__proto__ => $class, constructor => $this); my $record = { __proto__ => $arguments };
    package __proto__ { sub constructor { $undefined } } package constructor { our @ISA = '__proto__' }
    print @hash{qw(__proto__ constructor)}, $record->{__proto__}, 'constructor'->constructor, $eval, exists $hash{toString} ? 'yes' : 'no';`;
  expect((await outputOf(source)).output).toBe('12345no');
});

test.concurrent('the list forms of system, open and exec reach no shell', async () => {
  const source = `$| = 1; system 'echo', '$0;a'; open my $in, '-|', 'echo', '$0;b'; print <$in>; exec 'echo', '$0;c'`;
  expect((await outputOf(source)).output).toBe('$0;a\n$0;b\n$0;c\n');
});

test.concurrent('the configuration may have a byte-order mark or be UTF-16, and a bad key or value is named', async () => {
  const build = (config) => perl2js(['build'], { cwd: projectWith({ 'app.pl': '1', 'perl2js.config.json': config }) });
  expect(await build('\xef\xbb\xbf{ "program": "app.pl" }')).toMatchObject({ status: 0 });
  expect(await build(Buffer.from('\ufeff{ "program": "app.pl" }', 'utf16le'))).toMatchObject({ status: 0 });
  expect(await build('{ "program": "\xe9.pl" }')).toMatchObject({ status: 2, stderr: expect.stringContaining('not valid for encoding utf-8') });
  expect(await build('{ "prgram": "app.pl" }')).toMatchObject({ status: 2, stderr: expect.stringContaining('unknown key "prgram"') });
  expect(await build('{ "include": "One" }')).toMatchObject({ status: 2, stderr: expect.stringContaining('"include" must be an array of strings') });
});
