import { createSyncServer, type SyncStorage } from 'statekeep-server';

declare const storage: SyncStorage;

const server = await createSyncServer<{ id: string }>({
  storage,
  auth: (token) => ({ access: 'write', user: { id: token } }),
  validate({ user }) {
    // @ts-expect-error A user has no name.
    console.log(user?.id, user?.name);
  },
});

const room = await server.open<{ posts: { id: number; text: string }[] }>('board');
const text: string | undefined = await room.read('posts[id=1].text');
await room.add('posts', { id: 2, text: text ?? '' });
// @ts-expect-error A text is no number.
await room.write('posts[id=1].text', 5);
// @ts-expect-error There is no such key.
await room.read('post');
