import { installFamily } from '../Encode';

export const install = (): void => installFamily('Encode::KR', '2.03');
