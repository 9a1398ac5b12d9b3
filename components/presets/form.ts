// The entry point `statekeep/elements/form`.
import './controls.js';
export * from '../features/form/register.js';
import '../features/form-action/register.js';
import '../features/form-live/register.js';
import '../features/form-send/register.js';
import '../features/form-virtual/register.js';
import '../features/form-lists/register.js';
import '../features/form-outside/register.js';
