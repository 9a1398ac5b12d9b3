export * from './request/request.js';
