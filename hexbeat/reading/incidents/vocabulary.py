"""The words that column names and values are made of, in the languages of likely users.

English, German, French, Spanish, Portuguese, Italian, Dutch, the Nordic languages and Polish,
in lower case and without accents. `*` stands for any letters, so that a stem is found inside a
compound, `?` for one letter, and `_` for a gap that may be left out.
"""

import re
import unicodedata
from functools import lru_cache

_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "đ": "d", "ı": "i", "#": " nr "})


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    """`onSceneDtTm_2` and `On-Scène DT TM 2` both become `on scene dt tm 2`."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", parted.casefold().translate(_LETTERS)))


class Terms:
    """Words for one thing. Calling it says whether a name has one of them."""

    def __init__(self, terms: str) -> None:
        any_letter = terms.replace("?", r"\w")
        patterns = (term.replace("*", r"\w*").replace("_", " ?") for term in any_letter.split())
        self._pattern = re.compile(rf"\b(?:{'|'.join(patterns)})\b")

    def __call__(self, name: str) -> bool:
        return self._pattern.search(words_of(name[:200])) is not None

    def without(self, name: str) -> str:
        """The other words of a name."""
        return " ".join(self._pattern.sub("", words_of(name[:200])).split())


TIME = Terms(
    "*time* *date* dt tm dttm dtm dtg ts *stamp epoch unix when *zeit* *datum* *tijd* *tid"
    " *tidpunkt* *tidspunkt* *dato klokk* klock* kl fecha* hora* heure* horodat* data ora orario"
    " *aika pvm paivamaara czas godzina дата время 日時 时间 日期"
)
YEAR = Terms("*year yr yyyy *jahr annee an ano any anno jaar ar aar vuosi rok")
MONTH = Terms("*month mon mm *monat mois mes mese maand manad maned kuukausi miesiac")
DAY = Terms("day dd tag jour dia giorno dag paiva dzien")
HOUR = Terms("*hour hr hh *stunde heure hora ora uur timme tunti")
MINUTE = Terms("minute min minuto minut minuut minuutti")
WEEK = Terms("*week* dow *woche* semaine semana setmana vecko* uke* day_of_year fiscal fin")

# The stages of a call.
RECEIVED = Terms(
    "*receiv* recv* rcv* recd rec receipt queued picked_up *eingang* *notruf* *anruf* recu recep*"
    " recib* receb* ricez* ontvang* inkom* modtag* mottat*"
)
REPORTED = Terms(
    "call* creat* entry entered add added open* report* rptd logged alarm alert* *meld* appel"
    " llamada aviso chamada chiamata alta *larm anmal* ilmoitus* zglosz*"
)
OCCURRED = Terms(
    "incident* inc event* occ occur* offen?e crime start* begin* from einsatz* ereignis* debut"
    " hecho* inicio ocorr* handelse* haendelse* hendelse* tapahtuma*"
)
DISPATCHED = Terms(
    "*dispatch* disp dsp assign* mobili?ed notified alarmier* alarmer* gealarmeerd dispo disponi*"
    " despach* asigna* affect* engage* repartition invio utlarm* udkald* halytys*"
)
EN_ROUTE = Terms(
    "en_route* activation responding turn_out travel* driv* mobile ausruck* ausrueck* ausger*"
    " anfahrt* fahrzeit depart* salida uitruk* trajet"
)
ARRIVED = Terms(
    "*arriv* arr on_scene* at_scene on_site on_location attendance eintreff* eingetroffen"
    " *ankunft* vor_ort hilfsfrist sur_les_lieux llegada arribo chegada *aankomst* ter_plaatse"
    " opkomst* *ankomst* framme fremme kohteessa"
)
RESPONSE = Terms("respons* rspns reaktion* reponse respuesta resposta risposta")
CLEARED = Terms(
    "*clear* clos* avail* in_service complet* finish* end ended *ende *ende_zeit frei"
    " einsatzbereit abschluss* fin cloture cierre fim fine chiusura eind* afgesloten slut*"
    " avslut* afslut* klar"
)
ELSEWHERE = Terms(
    "hosp* transport* destination patient* control* ziel* klinik* krankenhaus* hopital ziekenhuis*"
)
BOOKKEEPING = Terms(
    "*updat* modif* edit* *load* export* extract* import* publish* refresh* as_of birth* dob watch"
    " shift approv* geburt* aktuali* geandert stand maj mise_a_jour actualiz* nacimiento gewijzigd"
)

# Durations.
DURATION = Terms(
    "duration* dur length elapsed delay* wait* *dauer* duree delai duracion duracao durata *duur"
    " varighe* kesto hilfsfrist"
)
LENGTH = Terms("duration dur length *dauer duree duracion duracao durata *duur varighe* kesto")
SECONDS = Terms("s sec secs *seconds seconde* sek sekund* segundos secondi")
MINUTES = Terms("min mins *minutes minuten minutos minuti minuter minutter")
HOURS = Terms("h hrs *hours stunden std heures horas uren timmar timer")
ON_SCENE = Terms("*scene* on_site service vor_ort einsatzdauer sur_place sur_les_lieux ter_plaatse")
PAPERWORK = Terms(
    "paper_work* backlog report_writing write_up admin* nachbearb* schreib* bericht* papeleo"
    " redaction rapport* efterarbe*"
)

# Who and what.
IDENTIFIER = Terms(
    "id no nr nbr num *number *nummer *numero n key ref reference code codigo folio guid uuid"
    " *nr incidentid callid eventid"
)
CALL = Terms(
    "call* cad* incident* inc event* evnt einsatz* intervention* appel evenement llamada incidente"
    " ocorrencia evento intervento melding* larm* arende* handelse* hendelse* oppdrag* tehtava*"
)
CASE = Terms("case report complaint offen?e job run folio vorgang* dossier expediente zaak*")
VEHICLE = Terms(
    "unit* vehicle* veh apparatus appliance* pump* engine* ambulance* car cars resource* call_sign"
    " *fahrzeug* *einsatzmittel* *rettungsmittel* *rufname* vehicul* engin engins unidad* veiculo*"
    " viatura* veicol* mezz? eenhe* voertuig* fordon* enhe* koretoj* kjoretoy* yksik*"
)
VEHICLES = Terms(
    "units vehicles appliances pumps engines ambulances cars resources *fahrzeuge vehicules"
    " unites engins unidades vehiculos veiculos viaturas veicoli mezzi eenheden voertuigen"
    " enheter enheder"
)
COUNT = Terms(
    "*count cnt n num* no_of nr_of nbr qty quantity total anzahl* anz nombre nb cant* *antal*"
    " aantal*"
)
NOT_SENT = Terms(
    "involv* damag* stolen housing residential dwelling cost* hour* minute* seq* order type* typ"
    " categor* class* status station* beteilig* implica* impliq* apt apartment als"
)
PRIORITY = Terms(
    "*priorit* *priorid* prio pri prty priorytet urgen* *dringlich* severity acuity triage grade"
    " grading response_level hastegrad* kiireellis* gravite gravedad"
)
FINAL = Terms("final* last current closing end endg*")
INITIAL = Terms("initial* init orig* first erst*")

# Where.
LONGITUDE = Terms(
    "*longitud* lon long lng *langengrad* *laengengrad* lange laenge lengte* lengde* laengde*"
    " pituus* dlugosc долгота 经度 経度"
)
LATITUDE = Terms(
    "*latitud* lat *breitengrad* breite breedte* bredde* leveys* szerokosc широта 纬度 緯度"
)
EASTING = Terms("x e east* rechts* rw ost* oost* este ita* xcoord* xkoord*")
NORTHING = Terms("y n north* hoch* hw nord* noord* norr* norte pohjois* ycoord* ykoord*")
OTHER_PLACE = Terms(
    "station* unit* vehicle* hosp* dest* caller* home resid* centroid depot base from wache*"
    " fahrzeug* ziel* klinik* caserne* kazerne* estacion* tower"
)
COARSE = Terms("round* approx* block gerundet")
LON_FIRST = Terms("lon_lat* long_lat* lng_lat* longitude_latitude x_y")

MONTH_NAMES = tuple(
    Terms(names)
    for names in (
        "jan janu* janv* jane* janner ene enero gen gennaio tammi* sty*",
        "feb febr* febb* fev fevr* feve* helmi* lut*",
        "mar march marz* maerz mars mart* marco mrz mrt maart maalis*",
        "apr april* avr avril abr abril huhti* kwi*",
        "may mai mayo maio mag maggio mei maj maja touko*",
        "jun june juni* junho juin giu giugno kesa* cze*",
        "jul july juli* julho juil* lug luglio heina* lip*",
        "aug august* aout ago agosto elo* sie*",
        "sep sept* set sete* sett* syys* wrz*",
        "oct octo* octu* okt okto* out outubro ott ottobre loka* paz*",
        "nov nove* novi* marras* lis*",
        "dec dece* dez deze* dic dice* dici* des dese* joulu* gru*",
    )
)
URGENCY_WORDS = tuple(
    Terms(words)
    for words in (
        "echo purple critical immediate* life_threat* highest very_high sofort* kritisch* akut*"
        " critic? muy_alta sehr_hoch tres_urgent* tres_haute",
        "delta emergen* red high notfall* rot hoch haute elevee rouge alt? roj? hoog spoed hog"
        " hoy hoj",
        "charlie urgent* priority prompt significant serious amber orange dringend eilig haster",
        "bravo medium moderate normal* standard yellow mittel gelb moyen* jaune medi? amarill?"
        " gemiddeld normaal middel* mellan",
        "alpha low routine non non_urgent* non_emerg* not minor green niedrig gering grun nicht"
        " basse faible vert baj? baix? bass? verde laag lag lav vanlig",
        "omega lowest very_low scheduled planned deferred extended referred info* geplant muy_baja",
    )
)
"""From the most urgent to the least."""


def month_number(word: str) -> int:
    """1 to 12 for the name of a month, else 0."""
    return next((month for month, names in enumerate(MONTH_NAMES, 1) if names(word.lower())), 0)
