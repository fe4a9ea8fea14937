import type { Builtin, BuiltinTable, ResultType } from './builtin';

type Row = [prototype: string | undefined, helper: string, result?: ResultType, operands?: string];

function inChunk(chunk: string, rows: Record<string, Row>): BuiltinTable {
  const entry = ([prototype, helper, result = 'any', operands]: Row): Builtin => ({ prototype, operands, helper, chunk, result });
  return Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, entry(row)]));
}

/** Rows for builtins that share a prototype, and whose helpers have their own names. */
function alike(names: string, prototype: string, result: ResultType, operands?: string): Record<string, Row> {
  return Object.fromEntries(names.split(' ').map((name): [string, Row] => [name, [prototype, name, result, operands]]));
}

/** The functions on files, processes, the network and time. */
export const SYSTEM_BUILTINS: BuiltinTable = {
  print: { prototype: undefined, result: 'any' },
  say: { prototype: undefined, result: 'any' },
  printf: { prototype: undefined, result: 'any' },
  readline: { prototype: ';*', result: 'contextual', description: '<HANDLE>' },
  glob: { prototype: '_;', result: 'contextual' },
  eof: { prototype: ';*', result: 'any' },
  system: { prototype: undefined, result: 'any' },
  exec: { prototype: undefined, result: 'any' },
  time: { prototype: '', helper: 'currentTime', result: 'integer' },
  ...inChunk('io/open', {
    open: ['*;$@', 'openHandle', 'any', '>;$@'],
    sysopen: ['*$$;$', 'openWithFlags', 'any', '>$$;$'],
  }),
  ...inChunk('io/handle-functions', {
    close: [';*', 'closeHandle'],
    binmode: ['*;$', 'setBinaryMode'],
    fileno: ['*', 'fileNumber'],
    getc: [';*', 'readCharacter'],
    read: ['*\\$$;$', 'readFromHandle'],
    sysread: ['*\\$$;$', 'systemRead'],
    syswrite: ['*$;$$', 'systemWrite'],
    tell: [';*', 'tellPosition'],
    seek: ['*$$', 'seekPosition'],
    sysseek: ['*$$', 'systemSeek'],
  }),
  ...inChunk('io/descriptor-functions', {
    flock: ['*$', 'lockHandle'],
    fcntl: ['*$$', 'controlFile', 'any', '*$^'],
    ioctl: ['*$$', 'controlDevice', 'any', '*$^'],
    pipe: ['**', 'openPipeHandles', 'any', '>>'],
    select: [undefined, 'select', 'contextual', '^'],
    syscall: ['$@', 'systemCall', 'any', '$^'],
  }),
  ...inChunk('io/directories', {
    opendir: ['*$', 'openDirectory', 'any', '>$'],
    readdir: ['*', 'readDirectory', 'contextual'],
    closedir: ['*', 'closeDirectory'],
    rewinddir: ['*', 'rewindDirectory'],
    telldir: ['*', 'tellDirectory'],
    seekdir: ['*$', 'seekDirectory'],
  }),
  ...inChunk('io/paths', {
    chdir: [';$', 'changeDirectory', 'any', ';*'],
    chmod: ['@', 'changeModes', 'integer'],
    chown: ['@', 'changeOwners', 'integer'],
    chroot: ['_', 'changeRootDirectory', 'integer'],
    link: ['$$', 'linkFile', 'integer'],
    symlink: ['$$', 'symlinkFile', 'integer'],
    readlink: ['_', 'readSymlink'],
    mkdir: ['_;$', 'makeDirectory', 'integer'],
    rmdir: ['_', 'removeDirectory', 'integer'],
    rename: ['$$', 'renameFile', 'integer'],
    truncate: ['$$', 'truncateFile', 'any', '*$'],
    umask: [';$', 'creationMask', 'integer'],
    unlink: ['@', 'unlinkFiles', 'integer', '~'],
    utime: ['@', 'changeTimes', 'integer'],
  }),
  ...inChunk('io/file-tests', { stat: [';*', 'fileStatus', 'contextual'], lstat: [';*', 'linkStatus', 'contextual'] }),
  ...inChunk('io/formats', { formline: ['$@', 'formLine', 'boolean', '$^'], write: [';*', 'writeFormat'] }),
  ...inChunk('io/time', {
    localtime: [';$', 'localTime', 'contextual'],
    gmtime: [';$', 'greenwichTime', 'contextual'],
    times: ['', 'processTimes', 'contextual'],
    sleep: [';$', 'sleep', 'integer'],
    alarm: ['_', 'alarm'],
  }),
  ...inChunk('io/processes', {
    readpipe: ['_', 'readPipe', 'contextual'],
    fork: ['', 'fork'],
    wait: ['', 'waitForAny', 'integer'],
    waitpid: ['$$', 'waitForProcess', 'integer'],
    getppid: ['', 'parentProcess', 'integer'],
    getpgrp: [';$', 'processGroup', 'integer'],
    setpgrp: [';$$', 'setProcessGroup', 'integer'],
    getpriority: ['$$', 'processPriority', 'integer'],
    setpriority: ['$$$', 'setProcessPriority', 'integer'],
  }),
  ...inChunk('io/dbm', { dbmopen: ['\\%$$', 'openDatabase'], dbmclose: ['\\%', 'closeDatabase'] }),
  ...inChunk('io/signals', { kill: ['@', 'killProcesses', 'integer'] }),
  ...inChunk('io/sockets', {
    socket: ['*$$$', 'openSocket', 'any', '>$$$'],
    socketpair: ['**$$$', 'openSocketPair', 'any', '>>$$$'],
    bind: ['*$', 'bindSocket'],
    connect: ['*$', 'connectSocket'],
    listen: ['*$', 'listenOnSocket'],
    accept: ['**', 'acceptSocket', 'any', '>*'],
    shutdown: ['*$', 'shutDownSocket'],
    getsockname: ['*', 'socketName'],
    getpeername: ['*', 'peerName'],
    getsockopt: ['*$$', 'socketOption'],
    setsockopt: ['*$$$', 'setSocketOption'],
    send: ['*$$;$', 'sendToSocket'],
    recv: ['*\\$$$', 'receiveFromSocket'],
  }),
  ...inChunk('io/databases', {
    ...alike('getpwent getgrent gethostent getnetent getprotoent getservent', '', 'contextual'),
    ...alike('getpwnam getpwuid getgrnam getgrgid gethostbyname getnetbyname getprotobyname', '$', 'contextual'),
    ...alike('getprotobynumber', '$;', 'contextual'),
    ...alike('gethostbyaddr getnetbyaddr getservbyname getservbyport', '$$', 'contextual'),
    ...alike('sethostent setnetent setprotoent setservent', '$', 'boolean'),
    ...alike('setpwent setgrent endpwent endgrent endhostent endnetent endprotoent endservent', '', 'boolean'),
    ...alike('getlogin', '', 'any'),
  }),
  ...inChunk('io/ipc', {
    ...alike('msgget semop', '$$', 'any'),
    ...alike('semget shmget msgsnd', '$$$', 'any'),
    ...alike('msgctl shmctl', '$$$', 'any', '$$^'),
    ...alike('semctl', '$$$$', 'any', '$$$^'),
    ...alike('msgrcv', '$$$$$', 'integer', '$\\$$$$'),
    ...alike('shmread', '$$$$', 'integer', '$\\$$$'),
    ...alike('shmwrite', '$$$$', 'integer'),
  }),
};
