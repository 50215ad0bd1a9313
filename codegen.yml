schema: schema.graphql
generates:
  src/api/generated/resolvers.ts:
    plugins: [typescript, typescript-resolvers]
    config:
      useTypeImports: true
      enumsAsTypes: true
      maybeValue: T | null | undefined
      contextType: ../context#Context
      scalars: { JSON: unknown, DateTime: string }
      mapperTypeSuffix: Model
      mappers:
        Resource: ../../graph/resources#Ref
        ClinicalRecord: ../../graph/resources#Ref
        Location: ../../graph/resources#Ref
        Organization: ../../graph/resources#Ref
        Product: ../../graph/resources#Ref
        MolecularDefinition: ../../graph/resources#Ref
        Patient: ../models#RevealedPatient
        Version: ../models#OwnedVersion
        Person: ../models#Person
        Identifier: ../../fhir/content/references#FullIdentifier
        Reference: ../../fhir/content/references#Reference
        OpeningHours: ../../fhir/content/location#OpeningHours
        LocationEdge: ../models#LocationEdge
        TracedUnitEdge: ../models#Edge<TracedUnitModel>
        LocationMove: ../../directory/tree#Move
        LocationPayload: ../../directory/write-edit#EditResult
        OrganizationPayload: ../../directory/write-edit#EditResult
        Trace: ../../trace/answer/trace#Trace
        TracedUnit: ../../trace/answer/trace#TracedUnit
        Stay: ../../trace/queries/read-units#UnitStay
        Presence: ../../trace/answer/trace#Presence
        Stock: ../models#Stock
        RecallGroup: ../../trace/queries/recall#RecallGroup
        Recipient: ../../trace/answer/trace#Recipient
        UnitExposure: ../../trace/answer/trace#UnitExposure
        Gap: ../../trace/answer/trace#Gap
        TraceNode: ../../trace/answer/trace#TraceNode
        TraceEdge: ../../trace/answer/trace#TraceEdge
        CommonSources: ../../trace/walks/common-sources#CommonSources
        SharedSource: ../../trace/walks/common-sources#SharedSource
        FateLedger: ../../trace/queries/fate-ledger#Ledger
        FateReport: ../../trace/books/fate-report#FateReport
        FateReportRow: ../../trace/books/fate-report#MonthlyFigures
        FateReportTotal: ../../trace/books/fate-report#Figures
        TransfusionRow: ../../trace/books/fate-report#MonthlyFigures
        ReportedBag: ../../trace/books/reported-bags#ReportedBag
        ReportedBagConnection: ../models#Connection<ReportedBagModel>
        UnitEvent: ../../trace/queries/single-unit#UnitEvent
        TraceStart: ../../trace/answer/trace#TraceStart
        AuditRecord: ../../access/audit#AuditRecord
        Source: ../../sources/sources#Source
        PastImport: ../../sources/imports#PastImport
        ImportReport: ../../sources/import-report#ImportReport
        Rejection: ../../disclosure/redact#ShownRejection
        Origin: ../../sources/origins#RecordOrigin
        WithdrawalPreview: ../../sources/import-report#WithdrawalPreview
        Feed: ../../sources/feeds#Feed
        Alert: ../../alerts/alert#Alert
        AlertConnection: ../models#Connection<AlertModel>
        Job: ../../sources/jobs#Job
        Books: ../../trace/books/books#Books
        UnansweredDelivery: ../../trace/books/unanswered-deliveries#UnansweredDelivery
        Orphan: ../../trace/books/orphan-uses#Orphan
        RowInDoubt: ../../trace/books/books#RowInDoubt
        AnsweredPlace: ../../trace/books/answered-places#AnsweredPlace
        UnansweredDeliveryConnection: ../models#Connection<UnansweredDeliveryModel>
        OrphanConnection: ../models#Connection<OrphanModel>
        RowInDoubtConnection: ../models#Connection<RowInDoubtModel>
        ReceivedBag: ../../trace/answer/received-bags#ReceivedBag
        Party: ../../trace/queries/read-parties#Party
        Investigation: ../../cases/model/case#CaseHeader
        InvestigationPayload: ../models#CaseResult
        Task: ../../disclosure/cases/task-view#TaskView
        TaskBag: ../../disclosure/cases/task-view#BagView
        Schedule: ../../cases/model/schedule#Schedule
        SiteText: ../../cases/store/site-texts#SiteText
        InvestigationConnection: ../models#Connection<CaseHeaderModel>
        TaskConnection: ../models#Connection<TaskViewModel>
        TaskBagConnection: ../models#Connection<BagViewModel>
        CaseChangeConnection: ../models#Connection<CaseChange>
        PastImportConnection: ../models#Connection<PastImportModel>
        RejectionConnection: ../models#Connection<ShownRejectionModel>
        LocationConnection: ../models#LocationConnection
        VersionConnection: ../models#Connection<OwnedVersionModel>
        Finding: ../../directory/quality#QualityFinding
        FindingConnection: ../models#FindingConnection
        OrganizationConnection: ../models#Connection<RefModel>
        ProductConnection: ../models#Connection<RefModel>
        MolecularDefinitionConnection: ../models#Connection<RefModel>
        GapConnection: ../models#Connection<GapModel>
        TracedUnitConnection: ../models#Connection<TracedUnitModel>
        RecipientConnection: ../models#Connection<RecipientModel>
        PersonConnection: ../models#Connection<PersonModel>
        JoinConnection: ../models#Connection<ResolversParentTypes['Join']>
        TraceNodeConnection: ../models#Connection<TraceNodeModel>
        TraceEdgeConnection: ../models#Connection<TraceEdgeModel>
        SharedSourceConnection: ../models#Connection<SharedSourceModel>
        AuditRecordConnection: ../models#Connection<AuditRecordModel>
  src/web/generated/:
    documents: ['src/web/**/*.{ts,tsx}', '!src/web/generated/**']
    preset: client
    presetConfig: { fragmentMasking: false }
    config:
      # Queries stay text, so the browser needs no GraphQL parser.
      documentMode: string
      useTypeImports: true
      enumsAsTypes: true
      scalars: { JSON: unknown, DateTime: string }
