# What Doxygen reads in place of the sources.

# Inline namespaces are not part of any name that a user writes.
s/^inline namespace ZERNIX_(ISA|ABI) \{$//
s/^\}  \/\/ namespace ZERNIX_(ISA|ABI)$//
s/^namespace zernix \{$/\/** All of the library. *\/ namespace zernix {/
s/^  using Verbs::.*$//

# Links to sources and to headings have no page there.
s/\[([^]]*)\]\(\.\.\/[^)]*\)/\1/g
s/\[([^]]*)\]\(#[^)]*\)/\1/g
s/(\.md)#[a-z-]*\)/\1)/g
s/src="docs\/images\//src="/
s/<!--.*-->//
s/\[`([^]`]*)`\]\(/[\1](/g
