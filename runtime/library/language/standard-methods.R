# The methods that R 4.2.2's own packages define, as `methods` lists them in a new session.
#
# Each table is one string, so that naming a method here does not link it.

.words <- function(text) {
  words <- strsplit(chartr("\n", " ", text), " ", fixed = TRUE)[[1L]]
  words[nzchar(words)]
}

# Each generic, with a colon, and then its classes. A star marks a method that is registered and not exported.
.standard_s3_methods <- "
  -: Date POSIXt !: hexmode octmode [: acf* AsIs bibentry* check_details_changes* data.frame Date difftime Dlist
  DLLInfoList factor formula* getAnywhere* hexmode listof news_db* noquote numeric_version octmode person* POSIXct
  POSIXlt raster* roman* simple.list table terms* ts* tskernel* warnings [[: bibentry* data.frame Date dendrogram*
  factor hashtab* numeric_version person* POSIXct POSIXlt [[<-: data.frame factor hashtab* numeric_version POSIXlt [<-:
  data.frame Date difftime factor numeric_version POSIXct POSIXlt raster* ts* *: difftime /: difftime &: hexmode
  octmode +: Date POSIXt |: hexmode octmode $: bibentry* DLLInfo package_version person* $<-: bibentry* citation*
  data.frame person* add1: default* glm* lm* mlm* aggregate: data.frame default* formula* ts AIC: default* logLik*
  alias: formula* lm* all.equal: character default environment envRefClass factor formula function language list
  numeric POSIXt raw anova: glm* glmlist* lm* lmlist* loess* mlm* nls* ansari.test: default* formula* anyDuplicated:
  array data.frame default matrix anyNA: data.frame numeric_version POSIXlt raster* aperm: default table ar.burg:
  default* mts* ar.yw: default* mts* as.array: default as.character: condition Date default error factor hexmode
  numeric_version octmode person* POSIXt Rd* roman* srcref as.data.frame: aovproj* array AsIs character complex
  data.frame Date default difftime factor ftable* integer list logical logLik* matrix model.matrix noquote numeric
  numeric_version ordered POSIXct POSIXlt raw table ts vector as.Date: character default factor numeric POSIXct POSIXlt
  as.dendrogram: dendrogram* hclust* as.dist: default* as.double: difftime POSIXlt as.environment: hashtab*
  as.expression: default as.function: default as.hclust: default* dendrogram* twins* as.list: data.frame Date default
  difftime environment factor function numeric_version POSIXct POSIXlt as.logical: factor as.matrix: check_url_db*
  data.frame default dist* ftable* noquote POSIXlt raster* as.null: default as.person: default* as.personList: default*
  person* as.POSIXct: Date default numeric POSIXlt as.POSIXlt: character Date default factor numeric POSIXct as.raster:
  array* character* logical* matrix* numeric* raster* as.single: default as.stepfun: default* isoreg* as.table: default
  ftable* as.ts: default* as.vector: data.frame factor POSIXlt Axis: Date* default* POSIXt* table* barplot: default
  formula* bartlett.test: default* formula* BIC: default* logLik* biplot: default* prcomp* princomp* boxplot: default
  formula* matrix by: data.frame default c: bibentry* Date difftime factor noquote numeric_version person* POSIXct
  POSIXlt warnings case.names: default* lm* cbind: data.frame ts* cdplot: default* formula* chol: default close:
  connection srcfile srcfilealias txtProgressBar* coef: aov* Arima* default* listof* maov* nls* conditionCall:
  condition conditionMessage: condition confint: default glm* lm nls* contour: default cooks.distance: glm* lm*
  cophenetic: default* dendrogram* cor.test: default* formula* cut: Date default dendrogram* POSIXt cycle: default* ts*
  deltat: default* density: default deriv: default* formula* deriv3: default* formula* determinant: matrix deviance:
  default* glm* lm* mlm* nls* df.residual: default* nls* dfbeta: lm* dfbetas: lm* diff: Date default difftime POSIXt
  ts* diffinv: default* ts* vector* dim: data.frame dimnames: data.frame dimnames<-: data.frame drop1: default* glm*
  lm* mlm* droplevels: data.frame factor dummy.coef: aovlist* lm duplicated: array data.frame default matrix
  numeric_version POSIXlt warnings edit: data.frame* default* matrix* vignette* effects: glm* lm* end: default* estVar:
  mlm* SSD* extractAIC: aov* coxph* glm* lm* negbin* survreg* family: glm* lm* fitted: default* isoreg* kmeans* nls*
  smooth.spline* fligner.test: default* formula* flush: connection format: AsIs aspell* bibentry* check_bogus_return*
  check_code_usage_in_package* check_compiled_code* check_depdef* check_details* check_details_changes* check_doi_db*
  check_dotInternal* check_make_vars* check_nonAPI_calls* check_package_code_assign_to_globalenv*
  check_package_code_attach* check_package_code_startup_functions* check_package_CRAN_incoming* check_package_datalist*
  check_package_datasets* check_package_depends* check_package_description* check_package_description_encoding*
  check_package_description2* check_package_license* check_packages_used* check_Rd_line_widths* check_Rd_metadata*
  check_Rd_xrefs* check_RegSym_calls* check_S3_methods_needing_delayed_registration* check_so_symbols* check_T_and_F*
  check_url_db* checkDocFiles* checkDocStyle* checkFF* checkRdContents* checkReplaceFuns* checkS3methods* checkTnF*
  checkVignettes* citation* codocClasses* codocData* compactPDF* CRAN_package_reverse_dependencies_and_views*
  data.frame Date default difftime dist* factor ftable* hashtab* hexmode libraryIQR MethodsFunction* news_db*
  news_db_from_md* numeric_version object_size* octmode packageInfo person* POSIXct POSIXlt roman* subdir_tests*
  summarize_CRAN_check_status* summaryDefault undoc* formula: character* data.frame* default* formula* glm* lm* nls*
  terms* frequency: default* friedman.test: default* formula* ftable: default* formula* getCall: default*
  getDLLRegisteredRoutines: character DLLInfo getInitial: default* formula* selfStart* hatvalues: lm* smooth.spline*
  head: array* data.frame* default* ftable* function* matrix hist: Date* default POSIXt* identify: default* hclust*
  image: default influence: glm* lm* is.na: data.frame numeric_version POSIXlt raster* is.na<-: default factor
  numeric_version is.numeric: Date difftime POSIXt isSymmetric: matrix julian: Date POSIXt kappa: default lm qr
  kernapply: default* ts* tskernel* vector* knots: stepfun* kruskal.test: default* formula* ks.test: default* formula*
  labels: default dendrogram* dist* lm* terms* lag: default* length: hashtab* POSIXlt length<-: Date difftime factor
  POSIXct POSIXlt levels: default levels<-: factor lines: default formula* histogram* isoreg* stepfun* table* ts*
  logLik: Arima* glm* lm* logLik* nls* makepredictcall: default* poly* Math: data.frame Date difftime factor POSIXt
  mauchly.test: mlm* SSD* mean: Date default difftime POSIXct POSIXlt median: default merge: data.frame default
  dendrogram* model.frame: aovlist* default glm* lm* model.matrix: default lm model.tables: aov* aovlist* monthplot:
  default* stl* StructTS* ts* months: Date POSIXt mood.test: default* formula* mosaicplot: default* formula* mtfrm:
  default na.action: default* na.contiguous: default* na.exclude: data.frame* default* na.fail: default* na.omit:
  data.frame* default* ts* names: POSIXlt names<-: POSIXlt napredict: default* exclude* naprint: default* exclude*
  omit* naresid: default* exclude* NLSstAsymptotic: sortedXyData* NLSstClosestX: sortedXyData* NLSstLfAsymptote:
  sortedXyData* NLSstRtAsymptote: sortedXyData* nobs: default* dendrogram* glm* lm* logLik* nls* open: connection
  srcfile srcfilealias srcfilecopy Ops: data.frame Date difftime factor numeric_version ordered POSIXt raster* roman*
  ts* pacf: default* pairs: default formula* persp: default* plot: acf* data.frame* decomposed.ts* default dendrogram*
  density* ecdf factor* formula* function hclust* histogram* HoltWinters* isoreg* lm* medpolish* mlm* ppr* prcomp*
  princomp* profile.nls* raster* spec* stepfun stl* table* ts tskernel* TukeyHSD* points: default formula* table* ppr:
  default* formula* prcomp: default* formula* predict: ar* Arima* arima0* glm HoltWinters* lm loess* mlm* nls* poly*
  ppr* prcomp* princomp* smooth.spline* smooth.spline.fit* StructTS* pretty: Date* default POSIXt* princomp: default*
  formula* print: acf* anova* aov* aovlist* ar* Arima* arima0* AsIs aspell* aspell_inspect_context* bibentry* Bibtex*
  browseVignettes* by changedFiles* check_bogus_return* check_code_usage_in_package* check_compiled_code*
  check_demo_index* check_depdef* check_details* check_details_changes* check_doi_db* check_dotInternal*
  check_make_vars* check_nonAPI_calls* check_package_code_assign_to_globalenv* check_package_code_attach*
  check_package_code_data_into_globalenv* check_package_code_startup_functions* check_package_code_syntax*
  check_package_code_unload_functions* check_package_compact_datasets* check_package_CRAN_incoming*
  check_package_datalist* check_package_datasets* check_package_depends* check_package_description*
  check_package_description_encoding* check_package_license* check_packages_in_dir* check_packages_used*
  check_po_files* check_pragmas* check_Rd_line_widths* check_Rd_metadata* check_Rd_xrefs* check_RegSym_calls*
  check_S3_methods_needing_delayed_registration* check_so_symbols* check_T_and_F* check_url_db* check_vignette_index*
  checkDocFiles* checkDocStyle* checkFF* checkRd* checkRdContents* checkReplaceFuns* checkS3methods* checkTnF*
  checkVignettes* citation* codoc* codocClasses* codocData* colorConverter* compactPDF* condition connection
  CRAN_package_reverse_dependencies_and_views* data.frame Date default dendrogram* density* difftime dist* Dlist
  DLLInfo DLLInfoList DLLRegisteredRoutines dummy_coef* dummy_coef_list* ecdf* eigen factanal* factor family*
  fileSnapshot* findLineNumResult* formula* ftable* function getAnywhere* glm* hashtab* hclust* help_files_with_topic*
  hexmode HoltWinters* hsearch* hsearch_db* htest* infl* integrate* isoreg* kmeans* Latex* LaTeX* libraryIQR listof lm*
  loadings* loess* logLik* ls_str* medpolish* MethodsFunction* mtable* NativeRoutineList news_db* nls* noquote
  numeric_version object_size* octmode packageDescription* packageInfo packageIQR* packageStatus* pairwise.htest*
  person* POSIXct POSIXlt power.htest* ppr* prcomp* princomp* proc_time raster* Rd* recordedplot* restart
  RGBcolorConverter* rle roman* sessionInfo* simple.list smooth.spline* socket* srcfile srcref stepfun* stl* StructTS*
  subdir_tests* summarize_CRAN_check_status* summary.aov* summary.aovlist* summary.ecdf* summary.glm* summary.lm*
  summary.loess* summary.manova* summary.nls* summary.packageStatus* summary.ppr* summary.prcomp* summary.princomp*
  summary.table summary.warnings summaryDefault table tables_aov* terms* ts* tskernel* TukeyHSD* tukeyline*
  tukeysmooth* undoc* vignette* warnings xgettext* xngettext* xtabs* profile: nls* proj: aov* aovlist* default* lm*
  prompt: data.frame* default* qqnorm: default* qr: default lm* quade.test: default* formula* quantile: default* ecdf*
  POSIXt* quarters: Date POSIXt range: default rbind: data.frame relevel: default* factor* ordered* relist: default*
  factor* list* matrix* reorder: default* dendrogram* rep: bibentry* Date difftime factor numeric_version POSIXct
  POSIXlt roman* residuals: default* glm HoltWinters* isoreg* lm nls* smooth.spline* tukeyline* rev: default
  dendrogram* round: Date POSIXt row.names: data.frame default row.names<-: data.frame default rowsum: data.frame
  default rstandard: glm* lm* rstudent: glm* lm* scale: default screeplot: default* se.contrast: aov* aovlist* seek:
  connection selfStart: default* formula* seq: Date default POSIXt sequence: default sigma: default* mlm* simulate: lm*
  solve: default qr sort: bibentry* default POSIXlt sortedXyData: default* spineplot: default* formula* split:
  data.frame Date default POSIXct split<-: data.frame default SSD: mlm* stack: data.frame* default* start: default*
  str: data.frame* Date* default* dendrogram* hashtab* logLik* POSIXt* stripchart: default* formula* subset: data.frame
  default matrix news_db* summary: aov aovlist* aspell* check_packages_in_dir* connection data.frame Date default ecdf*
  factor glm infl* lm loess* manova matrix mlm* nls* packageStatus* POSIXct POSIXlt ppr* prcomp* princomp* proc_time
  srcfile srcref stepfun stl* table tukeysmooth* warnings Summary: data.frame Date difftime factor numeric_version
  ordered POSIXct POSIXlt roman* sunflowerplot: default* formula* t: data.frame default ts* t.test: default* formula*
  tail: array* data.frame* default* ftable* function* matrix table* terms: default* formula terms* text: default
  formula* time: default* ts* toBibtex: bibentry* person* toLatex: sessionInfo* toString: default transform: data.frame
  default trunc: Date POSIXt truncate: connection tsdiag: Arima* arima0* StructTS* tsSmooth: StructTS* TukeyHSD: aov*
  type.convert: data.frame* default* list* unique: array bibentry* data.frame default matrix numeric_version POSIXlt
  warnings units: difftime units<-: difftime unlist: relistable* unstack: data.frame* default* update: default formula
  packageStatus* upgrade: packageStatus* var.test: default* formula* variable.names: default* lm* vcov: aov* Arima*
  glm* lm* mlm* nls* summary.glm* summary.lm* weekdays: Date POSIXt weighted.mean: Date* default* difftime* POSIXct*
  POSIXlt* weights: default* glm* nls* wilcox.test: default* formula* window: default* ts* window<-: ts* with: default
  within: data.frame list xtfrm: AsIs data.frame Date default difftime factor numeric_version POSIXct POSIXlt
"

# Each is a generic and a signature.
.standard_s4_methods <- "
  [,nonStructure [[<-,data.frame [<-,data.frame $,envRefClass $,refObjectGenerator $<-,data.frame $<-,envRefClass
  $<-,localRefClass $<-,refObjectGenerator addNextMethod,MethodDefinition addNextMethod,MethodWithNext as.vector,ANY
  body<-,ANY body<-,MethodDefinition cbind2,ANY,ANY cbind2,ANY,missing coerce,ANY,array coerce,ANY,call
  coerce,ANY,character coerce,ANY,complex coerce,ANY,double coerce,ANY,environment coerce,ANY,expression
  coerce,ANY,function coerce,ANY,integer coerce,ANY,list coerce,ANY,logical coerce,ANY,matrix coerce,ANY,name
  coerce,ANY,NULL coerce,ANY,numeric coerce,ANY,S3 coerce,ANY,S4 coerce,ANY,ts coerce,ANY,vector
  coerce,character,signature coerce,character,SuperClassMethod coerce,function,classGeneratorFunction
  coerce,function,OptionalFunction coerce,groupGenericFunction,genericFunction coerce,NULL,OptionalFunction
  coerce,NULL,optionalMethod coerce,oldClass,S3 coerce<-,classGeneratorFunction,function
  coerce<-,ClassUnionRepresentation,classRepresentation coerce<-,genericFunction,function
  coerce<-,groupGenericFunction,function coerce<-,MethodDefinition,function coerce<-,ObjectsWithPackage,character
  coerce<-,refClassRepresentation,classRepresentation coerce<-,refMethodDef,function
  coerce<-,refObjectGenerator,classGeneratorFunction coerce<-,signature,character initialize,.environment
  initialize,ANY initialize,array initialize,environment initialize,envRefClass initialize,externalRefMethod
  initialize,matrix initialize,MethodsList initialize,mts initialize,oldClass initialize,signature initialize,traceable
  initialize,ts kronecker,ANY loadMethod,ANY loadMethod,MethodDefinition loadMethod,MethodWithNext Math,nonStructure
  Math,structure Math2,nonStructure Math2,structure Ops,array,array Ops,array,structure Ops,nonStructure,nonStructure
  Ops,nonStructure,vector Ops,structure,array Ops,structure,structure Ops,structure,vector Ops,vector,nonStructure
  Ops,vector,structure rbind2,ANY,ANY rbind2,ANY,missing show,ANY show,classGeneratorFunction show,classRepresentation
  show,envRefClass show,externalRefMethod show,genericFunction show,genericFunctionWithTrace show,MethodDefinition
  show,MethodDefinitionWithTrace show,MethodSelectionReport show,MethodWithNext show,MethodWithNextWithTrace
  show,namedList show,ObjectsWithPackage show,oldClass show,refClassRepresentation show,refMethodDef
  show,refObjectGenerator show,signature show,sourceEnvironment show,traceable slotsFromS3,ANY slotsFromS3,data.frame
  slotsFromS3,factor slotsFromS3,oldClass slotsFromS3,ordered slotsFromS3,ts unlist,ANY
"

# Classes, and after the bar the S4 methods that apply to them.
.standard_s4_methods_by_class <- "
  Date POSIXt formula POSIXct POSIXlt table glm lm mlm logLik aov maov libraryIQR packageInfo summaryDefault density
  hsearch integrate mtable packageIQR recordedplot rle socket summary.table | coerce,oldClass,S3 initialize,oldClass
  show,oldClass slotsFromS3,oldClass ;
  data.frame | [[<-,data.frame [<-,data.frame $<-,data.frame coerce,ANY,list coerce,oldClass,S3 initialize,oldClass
  Ops,nonStructure,vector Ops,structure,vector Ops,vector,nonStructure Ops,vector,structure show,oldClass
  slotsFromS3,data.frame ;
  factor | coerce,ANY,integer coerce,oldClass,S3 initialize,oldClass Ops,nonStructure,vector Ops,structure,vector
  Ops,vector,nonStructure Ops,vector,structure show,oldClass slotsFromS3,factor ;
  ts | coerce,ANY,ts coerce,oldClass,S3 initialize,ts Math,structure Math2,structure Ops,array,structure
  Ops,nonStructure,vector Ops,structure,array Ops,structure,structure Ops,vector,nonStructure show,oldClass
  slotsFromS3,ts ;
  character | coerce,ANY,character coerce,character,signature coerce,character,SuperClassMethod
  coerce<-,ObjectsWithPackage,character coerce<-,signature,character Ops,nonStructure,vector Ops,structure,vector
  Ops,vector,nonStructure Ops,vector,structure ;
  environment | coerce,ANY,environment initialize,environment ;
  envRefClass | $,envRefClass $<-,envRefClass coerce,ANY,environment initialize,envRefClass show,envRefClass ;
  function | coerce,ANY,function coerce,function,classGeneratorFunction coerce,function,OptionalFunction
  coerce,NULL,OptionalFunction coerce<-,classGeneratorFunction,function coerce<-,genericFunction,function
  coerce<-,groupGenericFunction,function coerce<-,MethodDefinition,function coerce<-,refMethodDef,function ;
  list | coerce,ANY,list Ops,nonStructure,vector Ops,structure,vector Ops,vector,nonStructure Ops,vector,structure ;
  numeric | coerce,ANY,numeric Ops,nonStructure,vector Ops,structure,vector Ops,vector,nonStructure
  Ops,vector,structure ;
  raw vector | coerce,ANY,vector Ops,nonStructure,vector Ops,structure,vector Ops,vector,nonStructure
  Ops,vector,structure ;
  array | coerce,ANY,array initialize,array Math,structure Math2,structure Ops,array,array Ops,nonStructure,vector
  Ops,vector,nonStructure ;
  matrix | coerce,ANY,matrix initialize,matrix Math,structure Math2,structure Ops,array,array Ops,nonStructure,vector
  Ops,vector,nonStructure ;
  mts | coerce,ANY,matrix coerce,oldClass,S3 initialize,mts Math,structure Math2,structure Ops,array,array
  Ops,nonStructure,vector Ops,vector,nonStructure show,oldClass slotsFromS3,ts ;
  complex | coerce,ANY,complex Ops,nonStructure,vector Ops,structure,vector Ops,vector,nonStructure
  Ops,vector,structure ;
  integer | coerce,ANY,integer Ops,nonStructure,vector Ops,structure,vector Ops,vector,nonStructure
  Ops,vector,structure ;
  logical | coerce,ANY,logical Ops,nonStructure,vector Ops,structure,vector Ops,vector,nonStructure
  Ops,vector,structure ;
  ordered | coerce,ANY,integer coerce,oldClass,S3 initialize,oldClass Ops,nonStructure,vector Ops,structure,vector
  Ops,vector,nonStructure Ops,vector,structure show,oldClass slotsFromS3,ordered ;
  anova | [[<-,data.frame [<-,data.frame $<-,data.frame coerce,oldClass,S3 initialize,oldClass show,oldClass
  slotsFromS3,data.frame ;
"
