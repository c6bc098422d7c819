// Written by scripts/month-names.ts from CLDR 48.0. Do not edit.

/** From January on, the names of each month in the main European languages, in lower case with spaces between. */
export const MONTH_NAMES: readonly string[] = [
  "ene enero gen gennaio ian ianuarie jan janeiro janner januar januara januari january január januára janv janvier jän jänner led leden ledna sty styczen styczeń stycznia tammi tammikuu tammikuuta ιαν ιανουαρίου січ січень січня янв январь января",
  "feb febbraio febr febrero februar februara februari februarie february február februára fev fevereiro fevr fevrier fév févr février helmi helmikuu helmikuuta lut lutego luty uno unor unora úno únor února φεβ φεβρουαρίου лют лютий лютого февр февраль февраля",
  "bre brezen brezna bře březen března maalis maaliskuu maaliskuuta maart maerz mar marc marca march marcius marco marec mars martie marts marz marzec marzo março mrt mrz márc március mär märz μαρ μαρτίου бер березень березня мар март марта",
  "abr abril apr april aprila aprile aprilie aprilis apríl apríla avr avril dub duben dubna huhti huhtikuu huhtikuuta kwi kwiecien kwiecień kwietnia ápr április απρ απριλίου апр апрель апреля квіт квітень квітня",
  "kve kveten kvetna kvě květen května mag maggio mai maio maj maja majus may mayo mei máj mája május touko toukokuu toukokuuta μαΐ μαΐου май мая трав травень травня",
  "cerven cervna cvn cze czerwca czerwiec giu giugno iun iunie juin jun juna june junho juni junio junius jún júna június kesa kesakuu kesakuuta kesä kesäkuu kesäkuuta červen června čvn ιουν ιουνίου июн июнь июня черв червень червня",
  "cervence cervenec cvc heina heinakuu heinakuuta heinä heinäkuu heinäkuuta iul iulie juil juillet jul jula julho juli julio julius july júl júla július lip lipca lipiec lug luglio července červenec čvc ιουλ ιουλίου июл июль июля лип липень липня",
  "ago agosto aout août aug august augusta augusti augustus augusztus elo elokuu elokuuta sie sierpien sierpień sierpnia srp srpen srpna αυγ αυγούστου авг август августа серп серпень серпня",
  "sep sept september septembra septembre septembrie septiembre set setembro setiembre settembre syys syyskuu syyskuuta szept szeptember wrz wrzesien wrzesień wrzesnia września zar zari zář září σεπ σεπτεμβρίου вер вересень вересня сент сентябрь сентября",
  "loka lokakuu lokakuuta oct october octobre octombrie octubre okt oktober oktobra október októbra ott ottobre out outubro paz pazdziernik pazdziernika paź październik października rij rijen rijna říj říjen října οκτ οκτωβρίου жовт жовтень жовтня окт октябрь октября",
  "lis listopad listopada listopadu marras marraskuu marraskuuta noiembrie nov november novembra novembre novembro noviembre νοε νοεμβρίου лист листопад листопада нояб ноябрь ноября",
  "dec december decembra decembre decembrie des desember dez dezember dezembro dic dicembre diciembre déc décembre gru grudnia grudzien grudzień joulu joulukuu joulukuuta pro prosince prosinec δεκ δεκεμβρίου груд грудень грудня дек декабрь декабря",
];
