// The office's server: an ordinary REST API. It runs in Node, and keeps its reports in memory.
import express from 'express';
import multer from 'multer';

const SITES = [
  { id: 'mill', name: 'Old Mill', address: '3 Weir Lane' },
  { id: 'bakery', name: 'Corner Bakery', address: '18 Market Street' },
  { id: 'school', name: 'Hill School', address: '1 Orchard Road' },
];

const PHOTO_LIMIT = 10_000_000;

/** The demo's switch is a cookie, so that it belongs to one visitor and outlasts a reload. */
const isCutOff = (request) => /\bofficeLine=down\b/.test(request.get('Cookie'));

export function createOffice() {
  /** By their Idempotency-Key, so that a report which is sent twice is filed once. */
  const reports = new Map();
  const office = express();

  office.get('/api/office/line', (request, response) =>
    response.json({ isDown: isCutOff(request) }),
  );
  office.put('/api/office/line', express.json(), (request, response) => {
    const isDown = !!request.body?.isDown;
    response.cookie('officeLine', isDown ? 'down' : 'up', { sameSite: 'strict' }).json({ isDown });
  });
  office.use((request, _response, next) => (isCutOff(request) ? request.socket.destroy() : next()));

  office.get('/api/office/sites', (_request, response) => {
    const filed = [...reports.values()];
    response.json(
      SITES.map((site) => ({ ...site, reports: filed.filter((one) => one.site === site.id) })),
    );
  });

  const upload = multer({ limits: { fileSize: PHOTO_LIMIT } }).single('photo');
  office.post('/api/office/sites/:site/reports', express.json(), upload, (request, response) => {
    const { site } = request.params;
    const { damp, note } = request.body ?? {};
    if (!SITES.some(({ id }) => id === site)) return response.sendStatus(404);
    if (damp === 'flooded' && !note) {
      return response.status(422).json({ errors: { note: ['A flooded basement needs a note.'] } });
    }
    const id = request.get('Idempotency-Key') ?? String(reports.size);
    if (!reports.has(id)) reports.set(id, { id, site, damp, note, hasPhoto: !!request.file });
    response.status(201).json(reports.get(id));
  });

  office.use((error, _request, response, next) => {
    if (error.code !== 'LIMIT_FILE_SIZE') return next(error);
    response.status(413).json({ errors: { photo: ['It is over 10 MB.'] } });
  });
  return office;
}
