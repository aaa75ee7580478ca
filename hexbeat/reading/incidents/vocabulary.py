"""The words that column names are made of, in the languages of likely users.

Western and northern European languages are covered for every role; those further east and in
Asia for the time, the position, the priority and the main stages of a call.
"""

from hexbeat.reading.incidents.terms import Terms

TIME = Terms(
    "*time* date* *date dat t dt tm dttm dtm dtg ts *stamp epoch unix when *zeit* *datum* *tijd*"
    " tid *mtid *ttid *stid *tidpunkt* *tidspunkt* *dato klokk* klock* kl fecha* hora* heure*"
    " horodat* data ora orario hhmm* hrmn *aika pvm paivamaara czas godzina cas ido* tarih* saat*"
    " zaman* tanggal jam waktu дата время час ημερ* ωρα *日時* *時刻* *時間* *时间* *日期* *年月日*"
    " *일시* *일자* *시각* *시간* תאריך שעה تاريخ وقت"
)
UTC = Terms("utc gmt zulu")
YEAR = Terms("*year yr yyyy *jahr annee an ano any anno jaar ar aar vuosi rok yil год *年 *년")
MONTH = Terms(
    "*month mon mm *monat mois mes mese maand manad maned kuukausi miesiac mesic ay месяц *月 *월"
)
YEAR_MONTH = Terms("yyyymm ym yrmo period* *年月")
DAY = Terms("day dd tag jour dia giorno dag paiva dzien den gun день *日 *일")
HOUR = Terms("*hour hr hh *stunde heure hora ora uur timme tunti *時 *时")
MINUTE = Terms("minute min minuto minut minuut minuutti *分")
WEEK = Terms("*week* dow *woche* semaine semana setmana vecko* uke* day_of_year fiscal fin *曜日")

# The stages of a call.
RECEIVED = Terms(
    "*receiv* recv* rcv* recd rec receipt queued picked_up pick_up *eingang* *notruf* *anruf* recu"
    " recep* recib* receb* ricez* ontvang* inkom* modtag* mottat* przyjec* prijet* прием* поступ*"
    " *覚知* *入電* *受付* *接警* *접수* 911 112 999"
)
REPORTED = Terms(
    "call* creat* creac* entry entered add added open* report* rptd logged alarm* alert* *meld*"
    " appel llamada aviso solicitud chamada abertura apertura chiamata alta *larm larm* anmal*"
    " ilmoitus* zglosz* ohlas* bejelent* ihbar* cagri* вызов* *通報* *报警* *신고*"
)
OCCURRED = Terms(
    "incident* inc event* occ occur* offen?e crime start* begin* from fr einsatz* ereignis* debut"
    " hecho* inicio ocorr* handelse* haendelse* hendelse* tapahtuma* εναρξ* *発生* *发生* *발생*"
)
DISPATCHED = Terms(
    "*dispatch* disp dsp dspt* assign* alloc* mobili?ed notified notify paged toned alarmier*"
    " alarmer* gealarmeerd dispo disponier*"
    " despach* asigna* activacion empenho acionamento affect*"
    " engage* repartition invio utlarm* udkald* halytys* *dysponow* varslet *指令* *派遣*"
)
ALARM = Terms("alarm* alerte")
"""The call itself, unless an earlier time says when that came in."""
EN_ROUTE = Terms(
    "en_route* enrt activation responding turn_out travel* driv* mobile ausruck* ausrueck* ausger*"
    " anfahrt* fahrzeit status_3 fms_3 depart* salida saida partenza uitruk* uitger* rykker_ut"
    " uscita trajet wyjazd* vyjezd* cikis* выезд* *出動* *出場* *출동*"
)
TRAVEL = Terms("travel* driv* anfahrt* fahrzeit trajet rijtijd kortid")
TURNOUT = Terms("turn_out chute ausruckzeit ausrueckzeit uitruktijd anspanning*")
QUEUE = Terms("queue* hold held pending")
HANDLING = Terms("intake handling process* call_tak* gesprach* annahme*")
ARRIVED = Terms(
    "*arriv* arr arrv* arv* on_scene* on_scn at_scene on_site on_location attendance eintreff*"
    " eingetroffen *ankunft* vor_ort am_einsatzort an_einsatzstelle status_4 fms_4 hilfsfrist"
    " sur_les_lieux llegada arribo chegada *aankomst* ter_plaatse opkomst* ank *ankomst* framme"
    " fremme kohteessa przyby* dojazd* prijezd* erkez* varis* прибыт* αφιξ* *到着* *現着* *到达*"
    " *到場* *도착*"
)
RESPONSE = Terms("respons* resp rspns reaktion* reponse respuesta resposta risposta")
CLEARED = Terms(
    "*clear* clr* clos* avail* in_service complet* finish* end ended *ende *ende_zeit frei"
    " einsatzbereit ledig disponib* rientro"
    " status_1 fms_1 abschluss* fin finaliz* cloture cierre fim encerr* termino"
    " fine chiusura eind* afgesloten slut* avslut* afslut* klar zakoncz* ukonc* bitis* оконч*"
    " заверш* ληξ* *終了* *结束* *종료*"
)
ELSEWHERE = Terms(
    "hosp* transport* destination patient* control* ziel* klinik* krankenhaus* hopital ziekenhuis*"
    " ospedale szpital* *病院* *医院* *병원*"
)
PLANNED = Terms("goal target standard estimated expected predicted eta planned soll* objectif")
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
TOTAL = Terms("total overall gesamt* totale totaal*")
SERVICE = Terms("service committed commit busy on_task on_call")
MILLISECONDS = Terms("ms msec millis*")
SECONDS = Terms("s sec secs *seconds seconde* sek sekund* segundos secondi")
MINUTES = Terms("min mins *minutes minuten minutos minuti minuter minutter")
HOURS = Terms("h hrs *hours stunden std heures horas uren timmar timer")
ON_SCENE = Terms("*scene* on_site vor_ort sur_place sur_les_lieux ter_plaatse")
PAPERWORK = Terms(
    "paper_work* backlog report_writing report_min* report_duration write_up admin* nachbearb*"
    " schreib* bericht* papeleo redaction rapport* efterarbe*"
)

# Who and what.
IDENTIFIER = Terms(
    "id no nr nbr num *number *nummer *numero n key ref reference code codigo folio guid uuid *nr"
    " numer cislo azonosito номер *番号* *编号* *번호*"
)
CALL = Terms(
    "call* cad* cfs incident* inc event* evnt einsatz* intervention* appel evenement llamada"
    " incidente ocorrencia evento emergenza intervento melding* larm* arende* handelse* hendelse*"
    " oppdrag* tehtava* zdarzen* udalost* olay вызов* *事案* *事件* *사건*"
)
CASE = Terms(
    "case report complaint offen?e job run folio vorgang* dossier expedient* zaak* mission* missie"
    " accident* acident* crash collision unfall*"
)
CRASH = Terms("crash* collision* accident* acident* *unfall* ongeval* olyck* sinistro* *事故*")
TYPE = Terms(
    "type typ kind class* categor* group tipo tipologia art soort *typ *type *art tyyppi rodzaj"
)
NATURE = Terms(
    "nature* problem ten_code signal offen?e chief_complaint *stichwort* meldebild einsatzart"
    " einsatzgrund motif raison motivo naturaleza natureza"
)
DESCRIPTION = Terms("desc descr* text name libelle beschreibung bezeichnung omschrijving")
OUTCOME = Terms("disposition* outcome clearance cancel* result status agency department duplicate*")
SELF_INITIATED = Terms(
    "self_init* officer_init* field_init* unit_init* deputy_init* officer_gen* self_gen* on_view"
    " proactive eigenfeststellung"
)
SOURCE = Terms("source origin method how initiat* type received")
STATION = Terms("*station stn *wache caserne kazerne estacion quartel caserma")
SENT_FROM = Terms("home from deployed responding base heimat*")
VEHICLE = Terms(
    "unit* vehicle* veh apparatus appliance* pump* engine* ambulance* car cars resource* call_sign"
    " *fahrzeug* *einsatzmittel* *rettungsmittel* *rufname* vehicul* engin engins unidad* veiculo*"
    " viatura* veicol* mezz? eenhe* voertuig* fordon* enhe* koretoj* kjoretoy* yksik* pojazd*"
    " vector vecteur resurs*"
)
CALL_SIGN = Terms("call_sign *rufname* roepnummer indicatif indicativo")
ANY_CAR = Terms("vehicle veh car *fahrzeug* vehicul* veiculo* veicol* voertuig* fordon* pojazd*")
FLEET = Terms("engine pump* ladder medic ambul* amb patrol* als bls rtw ktw nef hlf lf vsav")
VEHICLES = Terms(
    "units vehicles appliances pumps engines ambulances cars resources *fahrzeuge vehicules unites"
    " engins unidades vehiculos veiculos viaturas veicoli mezzi eenheden voertuigen enheter enheder"
    " pojazdow"
)
COUNT = Terms(
    "*count cnt n num* no_of nr_of nbr qty quantity total anzahl* anz nombre nb cant* qtd* *antal*"
    " aantal* liczba"
)
NOT_SENT = Terms(
    "involv* damag* stolen housing residential dwelling cost* hour* minute* seq* order type* typ"
    " categor* class* status station* beteilig* implica* impliq* apt apartment als"
)
PRIORITY = Terms(
    "*priorit* *priorid* prio prior priori pri prty priorytet urgen* *dringlich* severity acuity"
    " triage grade grading response_level hastegrad* kiireellis* gravite gravedad pilnosc* nalehav*"
    " oncelik* приоритет* срочност* προτεραιοτ* *優先* *优先* *緊急度* *우선*"
)
FINAL = Terms("final* last current closing end endg*")
INITIAL = Terms("initial* init orig* first erst*")

# Where.
LONGITUDE = Terms(
    "*longit* lon long lng *langengrad* *laengengrad* lange laenge lengte* lengde* laengde*"
    " pituus* dlugosc delka dlzka hosszusag* boylam* bujur долгота довгота μηκος *经度* *経度*"
    " *經度* *경도* אורך الطول"
)
LATITUDE = Terms(
    "*latit* lat *breitengrad* breite breedte* bredde* leveys* szerokosc sirka szelesseg* enlem*"
    " lintang широта πλατος *纬度* *緯度* *위도* רוחב العرض"
)
EASTING = Terms("x e east* rechts* rw ost* oost* este ita* i_koord* xcoord* xkoord*")
NORTHING = Terms("y n north* hoch* hw nord* noord* norr* norte pohjois* p_koord* ycoord* ykoord*")
OTHER_PLACE = Terms(
    "station* unit* vehicle* hosp* dest* caller* home resid* centroid depot base from depart*"
    " wache* fahrzeug* ziel* klinik* caserne* kazerne* estacion* tower"
)
AREA = Terms(
    "area* ra rpa beat zone sector tract block_group geoid grid atom district precinct ward"
    " neighbo?rhood neighborhood municipality *bezirk *gebiet gemeinde commune quartier secteur"
    " barrio bairro municipio comune zona wijk buurt gemeente kommun*"
)
COARSE = Terms("round* approx* block gerundet")
LON_FIRST = Terms("lon_lat* long_lat* lng_lat* longitude_latitude x_y")
