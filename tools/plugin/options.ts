/** What the plug-in for lean builds takes. It also reads the bundle's own pages and sources. */
export interface LeanOptions {
  /** Patterns of further files with markup, such as a server's templates. */
  content?: readonly string[];
  /** Features to build in, whatever the files say. */
  include?: readonly string[];
}
