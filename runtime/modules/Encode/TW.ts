import { installFamily } from '../Encode';

export const install = (): void => installFamily('Encode::TW', '2.03');
