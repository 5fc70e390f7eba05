"""The live scene. Only this room uses pythreejs."""
