// Needs chromium, and perl with Image::ExifTool: Debian's chromium and libimage-exiftool-perl.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { chromium } = require('playwright-core');
const { execute, perl2js, root } = require('../fixtures');
const { projectWith } = require('../projects');

const perl = (code, ...args) => execFileSync('perl', ['-e', code, ...args], { encoding: 'utf8' });

const cwd = projectWith({
  'blank.html': '<!doctype html><link rel="icon" href="data:,">',
  'note.txt': 'an asset\n',
  'files.pl': `use v5.36; use JS; use Digest::SHA 'sha1_hex'; use Encode 'encode'; use POSIX 'floor';
    print "@ARGV $ENV{WHO} ", scalar <STDIN>;
    mkdir '/out' or die $!;
    open my $in, '<', '/data/in.txt' or die $!;
    open my $out, '+>', '/out/draft' or die $!;
    print $out map uc, <$in>;
    seek $out, 1, 0;
    print $out '-';
    close $out;
    rename '/out/draft', '/out/done' or die $!;
    unlink '/data/in.txt';
    say join ' ', glob('/out/*'), -s '/out/done', -d '/data' ? 'folder' : 'gone';
    open my $absent, '<', '/absent' or say $!;
    print do { local @ARGV = 'note.txt'; <> };
    say eval '6 * 7', ' ', sha1_hex('a' x 1e6), ' ', unpack('H*', encode 'shiftjis', "\\N{HIRAGANA LETTER A}"), ' ', floor(1.5);
    say JS::global('document')->createElement('p')->{tagName};
    for my $code ('fork', 'system "ls"', 'socket my $s, 2, 1, 0', 'symlink "a", "b"') { eval $code; say $@ =~ s/ at .*//sr }
    warn "careful\\n";
    exit 3;`,
});

let server, browser, page, origin;

beforeAll(async () => {
  const types = { '.html': 'text/html', '.js': 'text/javascript', '.mjs': 'text/javascript' };
  server = http.createServer(({ url }, response) => {
    const file = path.join(cwd, path.basename(url));
    if (fs.existsSync(file)) response.writeHead(200, { 'content-type': types[path.extname(file)] ?? 'text/plain' }).end(fs.readFileSync(file));
    else response.writeHead(404).end();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  origin = `http://127.0.0.1:${server.address().port}`;
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  page = await browser.newPage();
});
beforeEach(() => page.goto(`${origin}/blank.html`));
afterAll(async () => {
  await browser?.close();
  server.close();
});

async function build(...args) {
  const { status, stderr } = await perl2js(['build', ...args, '--source-map', 'none'], { cwd, env: { PERL2JS_LIB: perl('print join ":", @INC') } });
  if (status !== 0) throw new Error(stderr);
}

/** What `code`, an expression that uses `library`, gives in Node and in Chromium. */
async function inBoth(args, code) {
  for (const target of ['node', 'browser']) await build(...args, '--library', '--target', target, '-o', `${target}.mjs`);
  const script = (target) => `import('./${target}.mjs').then((library) => JSON.stringify(${code}))`;
  const { stdout, stderr } = await execute(process.execPath, ['-e', `${script('node')}.then(console.log)`], { cwd });
  expect(stderr).toBe('');
  return [Buffer.from(stdout, 'latin1').toString(), await page.evaluate(script('browser'))].map((json) => JSON.parse(json));
}

test('a program has its streams and an in-memory file system, and fails by name where a browser cannot go', async () => {
  await build('files.pl', '--target', 'browser', '--asset', 'note.txt');
  fs.rmSync(path.join(cwd, 'note.txt'));
  const outcome = await page.evaluate(`import('./files.mjs').then(({ run }) => {
    const text = { stdout: '', stderr: '' };
    const decode = (bytes) => new TextDecoder().decode(bytes);
    const sink = (name) => (bytes) => (text[name] += decode(bytes));
    const files = new Map([['/data/in.txt', 'a b\\n']]);
    const status = run({ args: ['x', 'y'], env: { WHO: 'me' }, stdin: 'typed\\n', stdout: sink('stdout'), stderr: sink('stderr'), files });
    return { ...text, status, written: decode(files.get('/out/done')), isRemoved: !files.has('/data/in.txt') };
  })`);
  const refusals = ['fork or signal masks', 'other processes', 'socket', 'symlink'].map((what) => `perl2js does not support ${what} in a browser\n`).join('');
  const stdout = `x y me typed\n/out/done 4 folder\nNo such file or directory\nan asset\n42 34aa973cd4c4daa4f61eeb2bdbad27316534016f 82a0 1\nP\n${refusals}`;
  expect(outcome).toEqual({ stdout, stderr: 'careful\n', status: 3, written: 'A-B\n', isRemoved: true });
});

test("Text::Wrap gives perl's result", async () => {
  const text = 'The quick brown fox jumps over the lazy dog. '.repeat(9);
  const expected = perl('use Text::Wrap; print wrap("\\t", "> ", shift)', text);
  expect(await inBoth(['Text::Wrap'], `library.wrap('\\t', '> ', '${text}')`)).toEqual([expected, expected]);
});

test("Image::ExifTool gives perl's result", async () => {
  const image = perl(`use Image::ExifTool;
    my $tool = Image::ExifTool->new;
    my %tags = (Artist => 'Nobody', GPSLatitude => 48.85, ExposureTime => 0.004, 'XMP:Title' => 'A title', 'IPTC:City' => 'Paris');
    $tool->SetNewValue($_, $tags{$_}) for sort keys %tags;
    $tool->WriteInfo(\\pack('H*', 'ffd8ffc0000b080001000101011100ffda0008010100003f0000ffd9'), \\my $image) == 1 or die;
    print join ',', unpack 'C*', $image`);
  const expected = JSON.parse(perl('use Image::ExifTool "ImageInfo"; use JSON::PP; my $tags = ImageInfo(\\pack "C*", split /,/, shift); $_ = "$_" for values %$tags; print encode_json $tags', image));
  expect(expected).toMatchObject({ Artist: 'Nobody', ExposureTime: '1/250', Title: 'A title', City: 'Paris' });
  const includes = ['Exif', 'GPS', 'XMP', 'IPTC', 'Photoshop', 'JPEG'].flatMap((name) => ['--include', `Image::ExifTool::${name}`]);
  const tags = `Object.entries(library.default.new().ImageInfo({ $$: Uint8Array.of(${image}) }))`;
  expect(await inBoth(['Image::ExifTool', ...includes], `Object.fromEntries(${tags}.map(([tag, value]) => [tag, String(value)]))`)).toEqual([expected, expected]);
}, 240_000);

test('the playground shows output and JavaScript, reports errors, and stops an endless loop', async () => {
  const folder = path.join(root, 'examples/playground');
  for (const name of ['index.html', 'worker.js']) fs.copyFileSync(path.join(folder, name), path.join(cwd, name));
  await build(`${folder}/Playground.pm`, '--library', '--target', 'browser', '-o', 'playground.mjs');
  const run = async (source) => {
    await page.fill('#source', source);
    await page.click('#run');
  };
  const outputAfter = async (status) => {
    await page.getByText(status).waitFor();
    return page.textContent('#output');
  };
  await page.goto(`${origin}/index.html`);
  expect(await outputAfter('Exit status 0')).toBe('the  ###\nand  ##\nbat  #\ncat  #\nhat  #\n8 words\n');
  expect(await page.textContent('#javascript')).toContain('count$hash');
  await run('1 while 1');
  await page.click('#stop');
  expect(await outputAfter('Stopped')).toBe('');
  await run('print (');
  expect(await outputAfter('Exit status 255')).toContain('syntax error');
});
