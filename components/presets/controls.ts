// The entry point `statekeep/elements/controls`.
import './object.js';
import '../features/controls/register.js';
import '../features/constraints/register.js';
import '../features/custom-controls/register.js';
import '../features/editable/register.js';
import '../features/file/register.js';
import '../features/number-fields/register.js';
import '../features/open/register.js';
import '../features/select/register.js';
