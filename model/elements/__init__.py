"""The kinds of element, and the shapes, sides and materials of a mesh's elements."""
