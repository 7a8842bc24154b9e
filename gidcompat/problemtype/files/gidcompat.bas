*# Writes the deck for gidcompat's calsef. Fields go out as they were typed, so that the
*# deck's reader, which names the line, judges them.
*intformat "%8i"
*realformat "%24.16e"
*if(nnode==9)
*MessageBox Nine-node quadrilaterals cannot be solved. Mesh with normal or quadratic elements.
*endif
$-----------------------------------------------------
CALSEF: PROGRAM FOR STRUCTURAL ANALYSIS
$-----------------------------------------------------
TITLE: *GenData(Title)
LINEAR-STATIC, SOLIDS
DIMENSIONS :
*if(strcmp(GenData(Analysis_Type),"Plane_Strain")==0)
*Set var analysis=2
*elseif(strcmp(GenData(Analysis_Type),"Axisymmetric")==0)
*Set var analysis=3
*else
*Set var analysis=1
*endif
*# A line that bounds no surface is meshed too, but is no part of the body.
*Set elems(Triangle)
*Add elems(Quadrilateral)
*Set var elements=nelem
 NPNOD= *npoin, NELEM= *elements, NMATS= *nmats, NDIME= 2, NTIPO= *analysis
*# Legacy scripts expect the first element on line 51.
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
$
GEOMETRY
$ ELEMENT CONNECTIVITIES
$ ELEM. MATER. CONNECTIVITIES
*loop elems
*ElemsNum *ElemsMat *ElemsConec
*end elems
$ NODAL COORDINATES
$ NODE COORD.-X COORD.-Y
*loop nodes
*NodesNum *NodesCoord
*end nodes
END_GEOMETRY
MATERIALS
$ ID YOUNG POISSON THICKNESS WEIGHT
*loop materials
*MatNum *MatProp(Young) *MatProp(Poisson) *MatProp(Thickness) *MatProp(Weight)
*end materials
END_MATERIALS
MATERIAL_NAMES
*loop materials
*MatNum *MatProp(0)
*end materials
END_MATERIAL_NAMES
THERMAL_EXPANSION
$ ID ALPHA
*loop materials
*MatNum *MatProp(Expansion)
*end materials
END_THERMAL_EXPANSION
ORTHOTROPY
$ ID E2 G12 ANGLE E3 NU13 NU23
*Set var orthotropic=0
*loop materials
*if(strcmp(MatProp(E2),"0")!=0)
*Set var orthotropic=1
*MatNum *MatProp(E2) *MatProp(G12) *MatProp(Angle) *MatProp(E3) *MatProp(Nu13) *MatProp(Nu23)
*endif
*end materials
END_ORTHOTROPY
RESTRAINTS
$ NODE FIX-X FIX-Y VALUE-X VALUE-Y ANGLE
*# A node where supports meet gets a row for each, and the reader joins them.
*Set Cond Line-Support *nodes *CanRepeat
*loop nodes *OnlyInCond
*NodesNum *cond(Fix_X) *cond(Fix_Y) *cond(Value_X) *cond(Value_Y) *cond(Angle)
*end nodes
*Set Cond Point-Support *nodes *CanRepeat
*loop nodes *OnlyInCond
*NodesNum *cond(Fix_X) *cond(Fix_Y) *cond(Value_X) *cond(Value_Y) *cond(Angle)
*end nodes
END_RESTRAINTS
SPRINGS
$ NODE KX KY
*Set Cond Point-Spring *nodes *CanRepeat
*loop nodes *OnlyInCond
*NodesNum *cond(Stiffness_X) *cond(Stiffness_Y)
*end nodes
END_SPRINGS
SIDE_SPRINGS
$ NODE-I NODE-J KX KY
*Set Cond Line-Spring *elems *CanRepeat
*loop elems *OnlyInCond
*GlobalNodes(1) *GlobalNodes(2) *cond(Stiffness_X) *cond(Stiffness_Y)
*end elems
END_SIDE_SPRINGS
*loop intervals
LOADS
TITLE: *IntvData(Load_Case)
*if(IntvData(Self_Weight,int)==1)
SELF_WEIGHT
*endif
*if(strcmp(IntvData(Temperature_Rise),"0")!=0)
THERMAL_LOADS
$ NODE RISE
*loop nodes
*NodesNum *IntvData(Temperature_Rise)
*end nodes
END_THERMAL_LOADS
*endif
POINT_LOADS
$ NODE FX FY
*Set Cond Point-Load *nodes *CanRepeat
*loop nodes *OnlyInCond
*NodesNum *cond(Force_X) *cond(Force_Y)
*end nodes
END_POINT_LOADS
SIDE_LOADS
$ NODE-I NODE-J LOCAL Q1-I Q2-I Q1-J Q2-J
*Set Cond Line-Load *elems *CanRepeat
*loop elems *OnlyInCond
*GlobalNodes(1) *GlobalNodes(2) 0 *cond(Load_X) *cond(Load_Y) *cond(Load_X) *cond(Load_Y)
*end elems
*Set Cond Line-Pressure *elems *CanRepeat
*loop elems *OnlyInCond
*GlobalNodes(1) *GlobalNodes(2) 1 *cond(Normal) *cond(Tangential) *cond(Normal) *cond(Tangential)
*end elems
*Set Cond Line-Linear-Load *elems *CanRepeat
*loop elems *OnlyInCond
*# The ends of the side. The manual shows NodesCoord with literal arguments only.
*if(LocalNodes(1)==1)
*Set var xi=NodesCoord(1,1)
*Set var yi=NodesCoord(1,2)
*elseif(LocalNodes(1)==2)
*Set var xi=NodesCoord(2,1)
*Set var yi=NodesCoord(2,2)
*elseif(LocalNodes(1)==3)
*Set var xi=NodesCoord(3,1)
*Set var yi=NodesCoord(3,2)
*else
*Set var xi=NodesCoord(4,1)
*Set var yi=NodesCoord(4,2)
*endif
*if(LocalNodes(2)==1)
*Set var xj=NodesCoord(1,1)
*Set var yj=NodesCoord(1,2)
*elseif(LocalNodes(2)==2)
*Set var xj=NodesCoord(2,1)
*Set var yj=NodesCoord(2,2)
*elseif(LocalNodes(2)==3)
*Set var xj=NodesCoord(3,1)
*Set var yj=NodesCoord(3,2)
*else
*Set var xj=NodesCoord(4,1)
*Set var yj=NodesCoord(4,2)
*endif
*Set var dx=Operation(cond(X_B,real)-cond(X_A,real))
*Set var dy=Operation(cond(Y_B,real)-cond(Y_A,real))
*if((dx==0)&&(dy==0))
*MessageBox The points A and B of a Line-Linear-Load must differ.
*endif
*Set var ti=Operation(((xi-cond(X_A,real))*dx+(yi-cond(Y_A,real))*dy)/(dx*dx+dy*dy))
*Set var tj=Operation(((xj-cond(X_A,real))*dx+(yj-cond(Y_A,real))*dy)/(dx*dx+dy*dy))
*Set var firsti=Operation(cond(Q1_A,real)*(1.0-ti)+cond(Q1_B,real)*ti)
*Set var secondi=Operation(cond(Q2_A,real)*(1.0-ti)+cond(Q2_B,real)*ti)
*Set var firstj=Operation(cond(Q1_A,real)*(1.0-tj)+cond(Q1_B,real)*tj)
*Set var secondj=Operation(cond(Q2_A,real)*(1.0-tj)+cond(Q2_B,real)*tj)
*GlobalNodes(1) *GlobalNodes(2) *cond(Local_Axes) *firsti *secondi *firstj *secondj
*end elems
END_SIDE_LOADS
END_LOADS
*end intervals
*loop intervals
*if(LoopVar>1)
*Set var held=0
*Set Cond Line-Support *nodes *CanRepeat
*Set var held=held+CondNumEntities
*Set Cond Point-Support *nodes *CanRepeat
*Set var held=held+CondNumEntities
*Set Cond Point-Spring *nodes *CanRepeat
*Set var held=held+CondNumEntities
*Set Cond Line-Spring *elems *CanRepeat
*Set var held=held+CondNumEntities
*if(held>0)
$ WARNING: the supports and springs of interval *LoopVar are ignored: every load case has those of interval 1. Use a copy of the project for others
*endif
*endif
*end intervals
*if(GenData(Adaptivity,int)==1)
ADAPTIVITY
 ETA= *GenData(Permissible_Error)
 STRATEGY= *GenData(Strategy)
*if(strcmp(GenData(Accuracy),"0")!=0)
 ACCURACY= *GenData(Accuracy)
*endif
*if(strcmp(GenData(Element),"Automatic")!=0)
 ELEMENT= *GenData(Element)
*endif
*if(strcmp(GenData(Minimum_Size),"0")!=0)
 MIN_SIZE= *GenData(Minimum_Size)
*endif
*if(strcmp(GenData(Maximum_Size),"0")!=0)
 MAX_SIZE= *GenData(Maximum_Size)
*endif
END_ADAPTIVITY
*endif
END_CALSEF
*if((nmats==1)&&(analysis<3)&&(orthotropic==0))
*if(IsQuadratic==0)
*Set var quadratic=0
*else
*Set var quadratic=1
*endif
Identifier
*loop materials
*elements *npoin *MatProp(Young) *MatProp(Poisson) *MatProp(Weight) *MatProp(Thickness) *analysis *quadratic
*end materials
*endif
