/** The version of this package. A test holds it equal to that in package.json. */
export const VERSION = '0.2.0';
