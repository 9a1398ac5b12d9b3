// Without a file of its own, Vitest would take the library's build configuration.
export default {};
