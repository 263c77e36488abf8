"""A tree, and files that give it ages. Each comes with its right reading."""

# A case reads best on one line.
# ruff: noqa: E501

import warnings

from phylo_dash.io.tables.ages import read_ages
from phylo_dash.io.trees.read import read_tree

APES = read_tree(b"((((Homo,Pan)Hominini,Gorilla)Homininae,Macaca)Catarrhini,(Mus,Rattus)Murinae);")
ROOT, CATARRHINI, HOMININAE, HOMININI, MURINAE = range(5)


def read(text, tree=APES, **options):
    """The ages, and the text of every warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ages = read_ages(text.encode() if isinstance(text, str) else text, tree, **options)
    return ages, " ".join(str(warning.message) for warning in caught)


TABLES = [
    # Several tips.
    ("t1,t2,t3,age\nHomo,Mus,,90\nMacaca,Homo,Pan,29", {ROOT: 90, CATARRHINI: 29}),
    ("root 90\nPan Homo Gorilla 9", {ROOT: 90, HOMININAE: 9}),
    ("root,,,90\nPan,Homo,Gorilla,9", {ROOT: 90, HOMININAE: 9}),
    ('tips,age\n"Homo, Mus",90\nPan; Homo; Gorilla,9', {ROOT: 90, HOMININAE: 9}),
    ("taxa\tage\nHomo Mus\t90\nPan,Homo,Gorilla\t9", {ROOT: 90, HOMININAE: 9}),
    ("Homo,Mus 90\nHomo,Pan 6.5", {ROOT: 90, HOMININI: 6.5}),
    ("Split,Time\nHomo–Mus,90\nHomo vs. Pan,6", {ROOT: 90, HOMININI: 6}),
    ("node;age\nmrca(Homo, Mus);90\nHominini + Gorilla;9", {ROOT: 90, HOMININAE: 9}),
    ("node\tage\n(Homo,Mus)\t90\nMRCA of Homo and Pan\t6", {ROOT: 90, HOMININI: 6}),
    ("(Homo,Mus) 90\n(Homo,Pan) 6", {ROOT: 90, HOMININI: 6}),
    ("sp1,sp2,outgroup,age\nHomo,Mus,,90\nHomo,Pan,Gorilla,6", {ROOT: 90, HOMININI: 6}),
    ("clade,fossil taxon,min,max\nroot,Mus,80,90\nHominini,Gorilla,6,", {ROOT: (80, 90), HOMININI: (6, None)}),
    ("clade,tip1,tip2,tips,age\nroot,,,6,90\nApes,Homo,Pan,2,6", {ROOT: 90, HOMININI: 6}),
    ("sp1,sp2,excluded taxon,age\nHomo,Mus,,90\nHomo,Pan,Gorilla,6", {ROOT: 90, HOMININI: 6}),
    # Bounds.
    ("node,older than,not older than\nroot,80,90", {ROOT: (80, 90)}),
    ("node,earliest,latest\nroot,90,80", {ROOT: (80, 90)}),
    ("node,97.5%,2.5%\nroot,90,80", {ROOT: (80, 90)}),
    ("node\tcalibration\nroot\tB(80,90,0.025,0.025)\nHominini\t'>6'", {ROOT: (80, 90), HOMININI: (6, None)}),
    ("node,age,type\nroot,90,fixed\nHominini,6,min\nMurinae,14,max", {ROOT: 90, HOMININI: (6, None), MURINAE: (0, 14)}),
    ("node,kind,Ma\nroot,Upper bound,90\nroot,Lower bound,80", {ROOT: (80, 90)}),
    ("node,bound,value\nroot,<,90\nroot,>,80", {ROOT: (80, 90)}),
    ("node,age,is_min\nroot,90,\nHominini,6,TRUE", {ROOT: 90, HOMININI: (6, None)}),
    ("root 90 fixed\nHominini 6 min\nMus Rattus max 14", {ROOT: 90, HOMININI: (6, None), MURINAE: (0, 14)}),
    ("node,age\nroot,90-80\nHominini,6 – 8\nMurinae,≥10", {ROOT: (80, 90), HOMININI: (6, 8), MURINAE: (10, None)}),
    ("node;age\nroot;80,5 to 90\nHominini;<6,5*\nMurinae;c. 12", {ROOT: (80.5, 90), HOMININI: (0, 6.5), MURINAE: 12}),
    ("node\tcalibration\nroot\tuniform(80,90)\nHominini\t[6, 8]", {ROOT: (80, 90), HOMININI: (6, 8)}),
    ("node,age,95% HPD\nroot,90,80-95\nHominini,,6-8", {ROOT: 90, HOMININI: (6, 8)}),
    ("node,age\nroot,90 (80-95)", {ROOT: 90}),
    ("node,min,max\nroot,0,1", {ROOT: (0, 1)}),
    ("node,age.min,age.max,soft.bounds\nroot,80,90,FALSE", {ROOT: (80, 90)}),
    ("node,min,max,prior\nroot,80,90,uniform", {ROOT: (80, 90)}),
    ("node,Oldest fossil (Ma),max\nroot,66,90", {ROOT: (66, 90)}),
    ("clade,tmax,lowerbound\nroot,90,80", {ROOT: (80, 90)}),
    ("Name,LeafA,LeafB,OldAge,OldProbabilityMass,YoungAge\nx,Homo,Mus,90,0.025,80", {ROOT: (80, 90)}),
    ("clade,age\nroot,between 80 and 90\nHominini,min=6 max=8\nMurinae,12·5 (95% HPD 9-14)", {ROOT: (80, 90), HOMININI: (6, 8), MURINAE: 12.5}),
    ("root = 90\nHominini 6 to 8", {ROOT: 90, HOMININI: (6, 8)}),
    # Words that say nothing of the age.
    ("family,estimate,notes\nroot,90,", {ROOT: 90}),
    ("clade,age,confidence,epoch\nroot,90,high,Upper\nHominini,6,low,Lower", {ROOT: 90, HOMININI: 6}),
    ("clade,age (million years old),quality\nroot,90,medium\nHominini,6,high", {ROOT: 90, HOMININI: 6}),
    ("clade,Age (source: TimeTree)\nroot,90", {ROOT: 90}),
    ("# maximum likelihood tree\nHomo\tMus\t90\n#Hominini 6 min", {ROOT: 90}),
    # Stems.
    ("clade,divergence from sister (Ma)\nMurinae,90", {ROOT: 90}),
    ("min,max,group,tip_1,tip_2\n8,NA,stem,Homo,Pan\n66,100,crown,Homo,Mus", {ROOT: (66, 100), HOMININAE: (8, None)}),
    ("tip_1,tip_2,age,at\nMus,Pan,90,crown group\nGorilla,NA,9,total group", {ROOT: 90, HOMININAE: 9}),
    ("clade,stem age\nroot,90\nHominini,9", {ROOT: 90, HOMININAE: 9}),
    ("clade,stem,crown\nMurinae,90,12\nHominini,9,NA", {ROOT: 90, MURINAE: 12, HOMININAE: 9}),
    ("clade,age,stem\nroot,90,0\nHominini,9,1", {ROOT: 90, HOMININAE: 9}),
    ("clade,age,crown\nroot,90,yes\nHominini,9,no", {ROOT: 90, HOMININAE: 9}),
    ("clade,age\nRoot node,90\nHominini (stem),9\nCrown-group Murinae,12", {ROOT: 90, HOMININAE: 9, MURINAE: 12}),
    ("stem clade,age\nroot,90\nHominini,9", {ROOT: 90, HOMININAE: 9}),
    ("root 90\nstem Hominini 9", {ROOT: 90, HOMININAE: 9}),
    ("name,tip1,tip2,age\n,Homo,Mus,90\nstem Hominini,Homo,Gorilla,9", {ROOT: 90, HOMININAE: 9}),
    ("tip1,tip2,stem age\nHomo,Mus,90", {ROOT: (0, 90)}),
    ("clade,age,useOriginate\nroot,90,false\nHominini,9,true", {ROOT: 90, HOMININAE: 9}),
    ("clade,age,comment\nroot,90,\nHominini,9,stem", {ROOT: 90, HOMININAE: 9}),
    # Units.
    ("node,age\nroot,0.09 Ga\nHominini,6500 ka\nMurinae,10-12 Ma", {ROOT: 90, HOMININI: 6.5, MURINAE: (10, 12)}),
    ("node,age,unit\nroot,90,Myr\nHominini,6500,kyr", {ROOT: 90, HOMININI: 6.5}),
    ("node,min (ka),max (Ma)\nroot,80000,90", {ROOT: (80, 90)}),
    ("root 90 Ma\nHominini 6 Ma", {ROOT: 90, HOMININI: 6}),
    # As papers print them.
    ("1,root,66,100\n2,Hominini,6.5,10", {ROOT: (66, 100), HOMININI: (6.5, 10)}),
    ("Node,Age (Ma),\n,Max,Min\nroot,90,80", {ROOT: (80, 90)}),
    ("| Node | Min | Max |\n|---|---|---|\n| *Homo*–*Mus* | 80 | 90 |", {ROOT: (80, 90)}),
    ("Node,Clade,Min,Max\n1,root,66,100\n2,Hominini,6.5,10", {ROOT: (66, 100), HOMININI: (6.5, 10)}),
    ("Node,Clade,Min,Max\nA,root,66,100\nB,Hominini,6.5,10", {ROOT: (66, 100), HOMININI: (6.5, 10)}),
    (
        "Table 2. Minimum and maximum ages\n\n"
        "No.\tCalibrated node\tFossil\tGeological age\tMinimum age (Ma)\tSoft maximum (Ma)\t"
        "Minimum age reference\n"
        "1\tHomo–Mus\tProtungulatum\tDanian\t61.6\t164.6\t12\n"
        "2\tCrown Hominini†\tSahelanthropus\tMiocene\t6.5\t–\t13\n"
        "† Disputed.",
        {ROOT: (61.6, 164.6), HOMININI: (6.5, None)},
    ),
    ("Report\t\t\n\nHomo\tMus\0\t９０．５\nHomo\tPan\t6", {ROOT: 90.5, HOMININI: 6}),
    ("clade,age,exclude\nroot,90,no\nHominini,6,yes", {ROOT: 90}),
]  # fmt: skip

PROGRAM_FILES = [
    (
        "treefile = t.tre\nnumsites = 900\n[calibrations]\nmrca = R Homo Mus\nmin = R 80\n"
        "max = R 90\n#min = R 85\nmin=H 6 # a fossil\nmrca=H Homo Pan Gorilla\nprime\n",
        {ROOT: (80, 90), HOMININAE: (6, None)},
    ),
    (
        "#NEXUS\nbegin trees; tree t = ((Homo,Pan)n1,(Mus,Rattus)); end;\nBEGIN RATES;\n"
        "blformat lengths=persite nsites=9;\nMRCA R Homo\n Mus; [fixage taxon=R age=1; [old]]\n"
        "FIXAGE TAXON=r AGE=90;\nconstrain taxon = n1 minage=6;\nconstrain taxon=n1 max_age=8;\n"
        "fixage taxon=Murinae age=3; unfixage taxon=Murinae; fixage taxon=Pan age=0;\n"
        "constrain taxon=Homininae min_age=7 max_age=none;\ndivtime method=pl;\nend;\n",
        {ROOT: 90, HOMININI: (6, 8), HOMININAE: (7, None)},
    ),
    (
        "Homo,Mus -90\nHomo,Pan,Gorilla\t-9:-7 # apes\nMus,Rattus NA:-10\nHomo,Pan -6:NA\nPan 0\n",
        {ROOT: 90, HOMININAE: (7, 9), MURINAE: (10, None), HOMININI: (0, 6)},
    ),
    ("name date\nHomo,Mus -90\nHomo,Pan :-6", {ROOT: 90, HOMININI: (6, None)}),
    ("1\nmrca(mrca(Homo,Pan),Mus) -90", {ROOT: 90}),
    ("// apes\n3 1\n((Homo,Pan)'>6,<8',Mus)'B(80~90)';", {ROOT: (80, 90), HOMININI: (6, 8)}),
    ("Homo 2020\nPan 2020\nHomo,Mus 1930\nHomo,Pan 2013.3", {ROOT: 90, HOMININI: 6.7}),
    (
        "4\nmrca(Homo, Mus) b(-90, -80)\nHominini -6.5\nmrca(Mus,Rattus) u(-10)\nHomininae l(-9)\n",
        {ROOT: (80, 90), HOMININI: 6.5, MURINAE: (10, None), HOMININAE: (0, 9)},
    ),
    (
        " 7  1\n\n((((Homo, Pan) '>6<8', Gorilla) 'L(7,0.1,1,0.025)', (Macaca, Papio))U(30),\n"
        "(Mus, Rattus) #1 '@12') 'B(80, 90, 1e-300, 0.025)';\n\n//end of file\n",
        {ROOT: (80, 90), HOMININI: (6, 8), HOMININAE: (7, None), CATARRHINI: (0, 30), MURINAE: 12},
    ),
    ("((Homo:1,Pan:1)>.06<.08:2,Mus:3)<1.0;", {ROOT: (0, 1), HOMININI: (0.06, 0.08)}),
]
