! Stands in for Abaqus' file of this name, in double precision.
      implicit double precision (a-h, o-z)
