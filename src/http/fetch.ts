export * from '../addons/request/fetch.js';
