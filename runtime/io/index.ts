export { currentTime, fileTest, globFiles, globIterator, runExec, runSystem, stackedFileTest } from './deferred';
export { newHandleGlob } from './handle';
export { print, printFormatted, say, selectedHandle } from './print';
export { endOfArguments, endOfFile, readLine, readLines } from './readline';
export { chompCell, chompValue, lastChomped } from './separators';
export { pollSignals } from './signal-polling';
export { finishIo, openDataHandle, startIo } from './standard';
