"""The mesh for ``domain=``: the user's points, and added ones that carry it to an outline."""
