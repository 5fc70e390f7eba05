"""The live 3D scene in the browser. Only this folder uses pythreejs."""
