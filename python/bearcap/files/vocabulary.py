"""The usual headings, in lower case and without accents or spaces.

They are English, Dutch, German, French, Italian, Spanish, Portuguese and Nordic, and AGS's codes.
"""

import re

# Each quantity's names by rank. A later rank counts only where no heading is of an earlier one.
NAMES = {
    "sounding": (
        """sounding soundingid soundingname soundingno soundingnumber borehole boreholeid boreholeno
        boreholename boreholenumber hole holeid holeno holename locaid cpt cptid cptno cptname
        cptnumber cptu cptuid bh bhid bhno boring boringid boringno pointid locationid
        exploratoryhole locationidentifier sondering sonderingnr sonderingsnummer sondeernummer
        pkeysondering sondierung sondierungsnr bohrung aufschluss sondage forage sondaggio sondeo
        sondagem borhull borehull borrhal borpunkt borrpunkt kairaus""",
        """id name test testid testname testno testnumber location point station naam nom essai
        prova nome ensayo nombre punkt punt navn namn piste tunnus versuch""",
    ),
    "x": (
        """x easting eastings east xcoordinate xcoord coordx utmx utme utmeasting locanate holenate
        eastinglong rdx xrd xcoordinaat rechtswert ostwert xkoordinate xkoordinat coordonneex
        coordinatax coordenadax ost est este ita nztmx""",
    ),
    "y": (
        """y northing northings north ycoordinate ycoord coordy utmy utmn utmnorthing locanatn
        holenatn northinglat rdy yrd ycoordinaat hochwert nordwert ykoordinate ykoordinat
        coordonneey coordinatay coordenaday nord norte pohjoinen nztmy""",
    ),
    "degrees": ("lat latitude lon long lng longitude",),
    "depth": (
        "correcteddepth depthcorrected truedepth verticaldepth gecorrigeerdediepte",
        """depth depths diepte tiefe teufe djup dybde dybd dyp dypi syvyys profondeur profondita
        prof profundidad profundidade testdepth sondeerdiepte sondiertiefe scptdpth stcndpth
        ivandpth specdpth specimendepth depthofvanetest depthtotopoftestspecimen""",
        """sampledepth middepth penetrationdepth depthfrom depthtop topdepth samptop sampletop
        depthtotopofsample from""",
    ),
    "z": ("z zcoordinate zcoord",),
    "length": (
        "penetrationlength sondeerlengte sondeertrajectlengte sondierlange",
        "penetration length lengte lange longueur lunghezza longitud langd lengde",
    ),
    "level": (
        """level elevation elev el reducedlevel rl niveau peil hoogte hohe kote kota cote quota cota
        niva nivel altitude korkeus taso nap taw""",
    ),
    "ground_level": (
        """groundlevel groundelevation groundelev surfacelevel surfaceelevation gl locagl holegl
        groundsurfaceelevation collarelevation groundrl maaiveld maaiveldhoogte maaiveldniveau mv
        mvmtaw startsonderingmtaw aanvangspeil gok gelandehohe gelandeoberkante ansatzhohe
        ansatzpunkt cotetn niveautn terrainnaturel quotapc pianocampagna cotaterreno terrengkote
        terrenghoyde terraenkote markniva markyta maanpinta""",
    ),
    "water_depth": (
        """waterdepth watertable watertabledepth waterlevel groundwater groundwaterdepth gwl gwt
        groundwaterlevel groundwatertable depthtowater depthtogroundwater scpgwat grondwaterstand
        gws dieptegw grundwasser grundwasserstand grundwasserspiegel nappe niveaudeau falda
        profonditafalda nivelfreatico grunnvannstand grundvattenniva grundvandsspejl pohjavesi""",
    ),
    "predrilled": (
        """predrill predrilled predrilling predrilldepth predrilleddepth predrillingdepth predug
        preexcavated preexcavateddepth preexcavation prebore prebored preboredepth voorboring
        voorgeboordediepte voorgegravendiepte vorbohrung vorbohrtiefe vorschachtung avanttrou
        preforo preperforacion forboring forboringsdybde forborrning forborrningsdjup""",
    ),
    "area_ratio": (
        """arearatio conearearatio netarearatio tipnetarearatio conetipnetarearatio tiparearatio
        conenetarearatio netarearatioa arearatioa areafactor conefactora afactor alphafactor scpgcar
        netsurfaceareaquotient oppervlaktequotient flachenverhaltnis arealforhold areafaktor""",
    ),
    "qc": (
        """qc coneresistance tipresistance conetipresistance conebearing tipstress tippressure
        conepressure conetip coneend coneendresistance pointresistance scptres stcnres coneres
        tipres conusweerstand puntweerstand conuswaarde spitzendruck spitzenwiderstand
        resistancedepointe resistanceenpointe resistancealapointe resistenzaallapunta
        resistenzadipunta resistenzapunta resistenciaporpunta resistenciadepunta resistenciaenpunta
        resistenciadeponta spissmotstand spisstrykk spetstryck spetsmotstand spidsmodstand
        karkivastus""",
        "conus konus pointe punta rp",
        "tip cone",
    ),
    "qt": (
        """qt correctedconeresistance coneresistancecorrected correctedtipresistance correctedqc
        correctedconetipresistance tipresistancecorrected correctedtipstress qccorrected qccorr
        totalconeresistance scptqt stcnqt gecorrigeerdeconusweerstand korrigierterspitzendruck
        korrigierterspitzenwiderstand resistancedepointecorrigee korrigertspissmotstand
        korrigeratspetstryck""",
    ),
    "fs": (
        """fs sleevefriction localfriction sleeveresistance sidefriction skinfriction sleevestress
        localsidefriction frictionsleeve unitsleevefriction scptfres stcnfres plaatselijkewrijving
        lokalewrijving wrijvingsweerstand mantelwrijving mantelreibung lokalemantelreibung
        frottementlateral attritolaterale attritolateralelocale resistenzalaterale friccionlateral
        rozamientolateral resistenciaporfuste atritolateral sidefriksjon mantelfriktion sidefriktion
        kappefriktion vaippakitka""",
        """sleeve friction wrijving kleef reibung frottement attrito friccion fuste friksjon
        friktion""",
    ),
    "u2": (
        "u2 porepressureu2 scptpwp2 stcnpwp2 pwp2 shoulderporepressure",
        """u porepressure porewaterpressure dynamicporepressure waterpressure pwp waterspanning
        waterdruk porienwaterspanning porenwasserdruck porendruck pwdruck pressioninterstitielle
        pressioneinterstiziale pressioneneutra pressionedeipori presiondeporo presiondeporos
        presionintersticial poropressao poretrykk portryck poretryk huokospaine""",
        "pore",
    ),
    "u1": ("u1 u3 scptpwp1 stcnpwp1 scptpwp3 stcnpwp3",),
    "su": (
        """su cu undrainedshearstrength undrainedstrength shearstrength vanestrength ivanivan
        lvanvnpk tritcu trixcu trigcu clssvnpk ongedraineerdeschuifsterkte schuifsterkte
        undrainiertescherfestigkeit undraniertescherfestigkeit scherfestigkeit cohesionnondrainee
        resistanceaucisaillement resistanceaucisaillementnondrainee coesionenondrenata
        resistenzaaltaglio resistenzaaltaglionondrenata resistenzanondrenata resistenciaalcorte
        resistenciaalcortenodrenada resistenciaalcortesindrenaje resistencianodrenada
        cohesionnodrenada resistencianaodrenada udrenertskjaerstyrke udrenertskjaerfasthet
        skjaerstyrke skjaerfasthet odraneradskjuvhallfasthet skjuvhallfasthet forskydningsstyrke
        udraenetforskydningsstyrke leikkauslujuus suljettuleikkauslujuus""",
        """τfu taufu τu
        vane vaneshear vaneshearstrength shearvane handvane torvane suv suvane cuv cfv cufv sufv
        undrainedcohesion flugelscherfestigkeit vingestyrke scissometre sucorrected cucorrected
        sumax cumax suuu cuuu sutriaxial cutriaxial""",
    ),
    "inclination": (
        """inclination tilt resultantinclination inclinationresultant helling neigung inclinaison
        inclinazione inclinacion helning lutning""",
    ),
    "test": (
        """type testtype method testmethod condition specimencondition samplecondition state
        trigcond trigtype""",
    ),
    "push": ("push pushno pushnumber scpgtesn",),
    "unit": ("unit units uom eenheid einheit unite unita unidad enhet",),
}
QUANTITY_OF: dict[str, tuple[str, float]] = {
    name: (quantity, rank)
    for quantity, ranks in NAMES.items()
    for rank, names in enumerate(ranks)
    for name in names.split()
}

_NEUTRAL = """measured value values reading uncorrected raw peak undisturbed intact insitu field
    lab laboratory below ground surface grade seabed bgl bgs bsf tov of the assumed estimated
    derived gemeten gemessen mesuree misurata medida piek pic picco pico ungestort uforstyrret
    ostord"""
NEUTRAL_WORDS = frozenset(_NEUTRAL.split())

DISTURBED = (
    r"remou?ld|recompact|reconstit|residu(?!al (soil|clay))|\bcompacted|\bdisturbed"
    r"|remani|rimaneg|remolde|omror|\bgestort|\bgeroerd|verkneed|hairitty"
)
# Words that make a column something other than the reading in the ground.
NOT_THE_READING = re.compile(
    rf"{DISTURBED}|\b(rem|res|r|net|netto|excess|normali[sz]ed|ratio|hydrostatic|equilibrium"
    r"|static|u0|uo|effective|design|characteristic)\b"
)
