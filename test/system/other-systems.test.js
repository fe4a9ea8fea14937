// Open flags and error numbers, on a stand-in for the `fs` of macOS and Windows.
const { execute, perl2js } = require('../fixtures');
const { projectWith } = require('../projects');

const source = String.raw`use Fcntl;
  sub contents { open my $in, '<', 'file' or return "$!"; local $/; <$in> }
  for my $mode ('>', '>>', '+<', '+>>', '+>') {
    open my $out, $mode, 'file' or die "$mode: $!";
    print $out length $mode, 'x' x ($mode eq '>');
    close $out or die;
    print "$mode ", contents(), "\n";
  }
  sub report { print "$_[0]: ", $_[1] ? 'done' : 0 + $!, "\n" }
  report exclusive => sysopen my $old, 'file', O_WRONLY | O_CREAT | O_EXCL;
  report new => sysopen my $new, 'new', O_WRONLY | O_CREAT | O_EXCL | O_NONBLOCK | O_NOCTTY;
  report missing => open my $missing, '+<', 'missing';
  report anonymous => open my $anonymous, '+>', undef;
  report full => rmdir 'folder';
  symlink 'loop', 'loop';
  report loop => stat('loop') ? 1 : 0;
  report directory => sysopen my $directory, 'file', O_RDONLY | O_DIRECTORY;
  report quota => open my $quota, '>', 'over-quota';`;

const common = '> 1x\n>> 1x2\n+< 2x2\n+>> 2x23\n+> 2\n'
  + 'exclusive: 17\nnew: done\nmissing: 2\nanonymous: done\nfull: 39\nloop: 40\n';

test.concurrent.each([
  ['darwin', 'directory: 20\nquota: 122\n'],
  ['win32', 'directory: 22\nquota: 5\n'],
])("on %s, every mode of open keeps its meaning, and errors have Linux's numbers", async (system, particular) => {
  const cwd = projectWith({ 'app.pl': source, 'folder/file': '' });
  expect(await perl2js(['build', 'app.pl'], { cwd })).toMatchObject({ status: 0 });
  const args = ['--require', require.resolve('./foreign-system'), 'app.js'];
  const result = await execute(process.execPath, args, { cwd, env: { FOREIGN_SYSTEM: system } });
  expect(result).toEqual({ stdout: common + particular, stderr: '', status: 0 });
});
