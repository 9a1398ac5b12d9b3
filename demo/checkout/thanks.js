import { write } from 'statekeep';
import 'statekeep/elements';
import '../shared/frame.js';

write('number', Number(new URLSearchParams(location.search).get('order')));
